# find_package(ocbench) gives ocbench::problems, ocbench::solvers, ocbench::harness, the program
# ocbench::ocbench, and the function ocbench_add_gate.
include(${CMAKE_CURRENT_LIST_DIR}/ocbench-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/Gate.cmake)
