# Builds the plug-in and the library example with no installed ocbench:
#   cmake -S . -B build -DOCBENCH_URL=URL -DOCBENCH_TAG=COMMIT
cmake_minimum_required(VERSION 3.25)
project(fetched LANGUAGES CXX)

set(OCBENCH_URL "" CACHE STRING "The git URL of ocbench")
set(OCBENCH_TAG main CACHE STRING "The commit, tag or branch to fetch")
if(NOT OCBENCH_URL)
  message(FATAL_ERROR "Give the git URL of ocbench with -DOCBENCH_URL=URL")
endif()

include(FetchContent)
FetchContent_Declare(ocbench GIT_REPOSITORY ${OCBENCH_URL} GIT_TAG ${OCBENCH_TAG}
                     OVERRIDE_FIND_PACKAGE)
FetchContent_MakeAvailable(ocbench)

enable_testing()
add_subdirectory(../plugin plugin)
add_subdirectory(../library library)
