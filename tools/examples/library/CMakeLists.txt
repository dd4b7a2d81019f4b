cmake_minimum_required(VERSION 3.25)
project(minimum_time LANGUAGES CXX)
find_package(ocbench 1 REQUIRED)

add_executable(minimum_time minimum_time.cpp)
target_link_libraries(minimum_time PRIVATE ocbench::harness)
