cmake_minimum_required(VERSION 3.25)
project(spectral_gradient LANGUAGES CXX)
find_package(ocbench 1 REQUIRED)

add_library(spectral_gradient MODULE spectral_gradient.cpp shooting.cpp)
target_link_libraries(spectral_gradient PRIVATE ocbench::solvers)

enable_testing()
ocbench_add_gate(spectral_gate BASELINE baseline.json PLUGINS spectral_gradient
                 SOLVERS spectral-gradient PROBLEMS kao-* bullock-a)
