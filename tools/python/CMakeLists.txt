# The extension module of pyocbench. `pip install .` reaches this file from the top one, and compiles
# everything. tools/wheel starts here, and names a folder in which the rest is already built.
cmake_minimum_required(VERSION 3.25)
project(pyocbench LANGUAGES CXX)

if(OCBENCH_BUILD_FOLDER)
  include(${OCBENCH_BUILD_FOLDER}/ocbench-built-targets.cmake)
  load_cache(${OCBENCH_BUILD_FOLDER} READ_WITH_PREFIX "" CMAKE_INSTALL_LIBDIR OCBENCH_CCACHE)
  if(OCBENCH_CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${OCBENCH_CCACHE})
  endif()
  install(CODE "execute_process(COMMAND \"${CMAKE_COMMAND}\" --install \"${OCBENCH_BUILD_FOLDER}\"
                                --prefix \"\${CMAKE_INSTALL_PREFIX}\" --component runtime --strip
                                COMMAND_ERROR_IS_FATAL ANY)" COMPONENT runtime)
endif()
if(OCBENCH_NOTICES)
  install(DIRECTORY ${OCBENCH_NOTICES}/ DESTINATION notices COMPONENT runtime)
endif()

find_package(fmt 9 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core native/module.cpp native/problems.cpp native/terms.cpp native/solving.cpp
                    native/function_solver.cpp ../cli/record_text.cpp)
target_compile_features(_core PRIVATE cxx_std_20)
target_include_directories(_core PRIVATE ..)
target_link_libraries(_core PRIVATE ocbench::harness fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(_core PROPERTIES UNITY_BUILD ON INSTALL_RPATH_USE_LINK_PATH OFF)
if(APPLE)
  set_target_properties(_core PROPERTIES INSTALL_RPATH @loader_path/${CMAKE_INSTALL_LIBDIR})
else()
  set_target_properties(_core PROPERTIES INSTALL_RPATH $ORIGIN/${CMAKE_INSTALL_LIBDIR})
endif()
install(TARGETS _core LIBRARY DESTINATION . COMPONENT runtime)
