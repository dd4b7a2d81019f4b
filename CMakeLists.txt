cmake_minimum_required(VERSION 3.25)
if(SKBUILD) # pip is building
  include(tools/python/Requirements.cmake)
  ocbench_require_compiler()
endif()
project(ocbench VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Benchmark and reproduction harness for optimal control")

option(OCBENCH_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(OCBENCH_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(OCBENCH_INSTALL "Add the rules that install ocbench" ${PROJECT_IS_TOP_LEVEL})
option(OCBENCH_UNITY "Compile the sources of a folder together" ON)
option(OCBENCH_IPOPT "Build the solver ipopt, if the Ipopt library is found" ON)
option(OCBENCH_POSIX_ONLY "Use the fallbacks for other systems on Linux too, to test them" OFF)
option(OCBENCH_WERROR "Treat warnings as errors" OFF)
option(OCBENCH_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

include(GNUInstallDirs)
include(cmake/Targets.cmake)
include(cmake/Embed.cmake)
include(cmake/Gate.cmake)

if(SKBUILD)
  ocbench_require_libraries()
endif()
find_package(fmt 9 REQUIRED)
find_package(Threads REQUIRED)
find_package(nlohmann_json REQUIRED)

if(OCBENCH_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  find_package(rapidcheck REQUIRED)
  include(GoogleTest)
endif()

# Each may include only those before it.
add_subdirectory(problems)
add_subdirectory(solvers)
add_subdirectory(harness)
add_subdirectory(tools)
if(SKBUILD)
  add_subdirectory(tools/python)
endif()

if(OCBENCH_INSTALL)
  include(cmake/Install.cmake)
endif()
