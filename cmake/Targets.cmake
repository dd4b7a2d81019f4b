# How every target of the project is compiled, and which files go into which.

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(OCBENCH_CCACHE ccache)
  if(OCBENCH_CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${OCBENCH_CCACHE})
  endif()
elseif(NOT CMAKE_BUILD_TYPE)
  # A project that fetches this one and names no build type still gets fast solvers.
  add_compile_options(-O2 -DNDEBUG)
endif()

# Goes up when a program built against the installed headers must be compiled again. The loader then
# refuses to give an older program the newer libraries.
set(OCBENCH_BINARY_VERSION 2)

function(ocbench_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # No contraction into fused multiply-adds, so that results do not depend on the processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                         -fno-math-errno -ffp-contract=off
                         $<$<NOT:$<PLATFORM_ID:Darwin>>:-fno-semantic-interposition>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 warns falsely inside std::string's operator+ and std::optional.
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-maybe-uninitialized)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND OCBENCH_UNITY)
    # It takes a joined source for a header.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  endif()
  if(OCBENCH_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(OCBENCH_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined
                           -fno-sanitize-recover=undefined)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
  target_link_libraries(${target} PRIVATE fmt::fmt)
endfunction()

# Compiles a target's sources folder by folder, a few at a time. Most of a small file's time goes on
# the standard headers, so this cuts a clean build to a third. The price is that the files of one
# folder must not give two private things the same name.
function(ocbench_join_sources target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${OCBENCH_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE folder)
    cmake_path(GET folder PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    math(EXPR count_${group} "0${count_${group}} + 1")
    math(EXPR part "(${count_${group}} - 1) / 12")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group}_${part})
  endforeach()
endfunction()

# The product's sources under a folder: all but its tests and fuzzers.
function(ocbench_sources out folder)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER files EXCLUDE REGEX "_(test|fuzz)\\.cpp$")
  set(${out} ${files} PARENT_SCOPE)
endfunction()

# The current folder as one library, less any sources that follow its name. Its private headers are
# named from the folder ("numerics/mesh.hpp"), so a target that does not link it cannot include them.
function(ocbench_library name)
  ocbench_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  list(REMOVE_ITEM sources "" ${ARGN})
  add_library(ocbench_${name} SHARED ${sources})
  add_library(ocbench::${name} ALIAS ocbench_${name})
  set_target_properties(ocbench_${name} PROPERTIES EXPORT_NAME ${name}
                        SOVERSION ${OCBENCH_BINARY_VERSION} VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(ocbench_${name} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  ocbench_configure(ocbench_${name})
  ocbench_join_sources(ocbench_${name} ${sources})
endfunction()

# One test program, build/tests/FOLDER_test, for each subfolder or solver family that holds
# *_test.cpp files. Tests may use the whole product, and the helpers in tools/testing.
function(ocbench_tests)
  if(NOT OCBENCH_TESTS)
    return()
  endif()
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
  foreach(test IN LISTS tests)
    if(test MATCHES "^(papers/|direct/)?([^/]+)/")
      set(folder ${CMAKE_MATCH_2})
    else()
      cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
    endif()
    set(target ${folder}_test)
    if(NOT TARGET ${target})
      add_executable(${target})
      ocbench_configure(${target})
      set_target_properties(${target} PROPERTIES
                            RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
      target_compile_options(${target} PRIVATE -O0) # halves the time to build them
      target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tools)
      target_link_libraries(${target} PRIVATE ocbench_harness ocbench_testing GTest::gtest_main
                            nlohmann_json::nlohmann_json rapidcheck)
      gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                           PROPERTIES LABELS unit TIMEOUT 600)
    endif()
    target_sources(${target} PRIVATE ${test})
    ocbench_join_sources(${target} ${test})
  endforeach()
endfunction()
