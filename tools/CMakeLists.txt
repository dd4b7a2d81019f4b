find_package(CLI11 REQUIRED)

ocbench_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/cli)
add_executable(ocbench ${sources})
add_executable(ocbench::ocbench ALIAS ocbench)
ocbench_configure(ocbench)
ocbench_join_sources(ocbench ${sources})
set_target_properties(ocbench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(ocbench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(ocbench PRIVATE ocbench_harness CLI11::CLI11 nlohmann_json::nlohmann_json)
set_source_files_properties(cli/main.cpp PROPERTIES COMPILE_DEFINITIONS
                            "OCBENCH_VERSION=\"${PROJECT_VERSION}\"")
# Nothing here is on a hot path, and CLI11 is slow to optimise.
target_compile_options(ocbench PRIVATE -O0)

if(OCBENCH_TESTS)
  ocbench_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/testing)
  add_library(ocbench_testing STATIC ${sources})
  ocbench_configure(ocbench_testing)
  target_link_libraries(ocbench_testing PUBLIC ocbench_harness)
  target_include_directories(ocbench_testing PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  set_source_files_properties(testing/paths.cpp PROPERTIES COMPILE_DEFINITIONS
    "OCBENCH_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";OCBENCH_PROGRAM=\"${PROJECT_BINARY_DIR}/ocbench\"")
  ocbench_tests()

  # The program's tests run it, with plug-ins that are built beside them.
  add_dependencies(cli_test ocbench)
  foreach(name solvers other_version threads debug_containers)
    add_library(test_plugin_${name} MODULE test_plugins/${name}.cpp)
    ocbench_configure(test_plugin_${name})
    target_compile_options(test_plugin_${name} PRIVATE -O0)
    target_link_libraries(test_plugin_${name} PRIVATE ocbench_solvers)
    set_target_properties(test_plugin_${name} PROPERTIES PREFIX ""
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    add_dependencies(cli_test test_plugin_${name})
  endforeach()
  target_link_libraries(test_plugin_threads PRIVATE Threads::Threads)
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    target_link_libraries(test_plugin_threads PRIVATE OpenMP::OpenMP_CXX)
  endif()
  if(APPLE)
    target_link_options(test_plugin_other_version PRIVATE -undefined dynamic_lookup)
  endif()

  add_test(NAME slurm.submit
           COMMAND ${OCBENCH_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/slurm/submit_test.py)
  set_tests_properties(slurm.submit PROPERTIES LABELS program)

  add_test(NAME examples.external
           COMMAND ${OCBENCH_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/examples/external/solvers_test.py)
  set_tests_properties(examples.external PROPERTIES LABELS program TIMEOUT 600
                       ENVIRONMENT OCBENCH=$<TARGET_FILE:ocbench>)
endif()

if(OCBENCH_BENCHMARKS)
  # One program, build/benchmarks/NAME_benchmark, for each file; `tools/build benchmarks` builds all.
  find_package(benchmark REQUIRED)
  add_custom_target(benchmarks)
  file(GLOB programs CONFIGURE_DEPENDS benchmarks/*_benchmark.cpp)
  foreach(source IN LISTS programs)
    cmake_path(GET source STEM name)
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    ocbench_configure(${name})
    set_target_properties(${name} PROPERTIES
                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
    target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${name} PRIVATE ocbench_harness benchmark::benchmark_main)
    add_dependencies(benchmarks ${name})
  endforeach()
  find_package(Eigen3 REQUIRED NO_MODULE)
  target_link_libraries(kernel_benchmark PRIVATE Eigen3::Eigen)
  target_compile_options(kernel_benchmark PRIVATE -ffp-contract=fast)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    target_compile_options(kernel_benchmark PRIVATE -mavx2 -mfma)
  endif()
endif()
