# The test that ocbench_add_gate adds. A busy machine can slow one run, so it fails on time only if
# every measurement does.
cmake_minimum_required(VERSION 3.25)

set(measurements 3)
if(NOT EXISTS ${BASELINE})
  message(FATAL_ERROR "There is no ${BASELINE}. Build the target ${NAME}_baseline to write it.")
endif()
set(compare ${PROGRAM} compare ${BASELINE} ${RESULTS})
if(IGNORE_TIME)
  list(APPEND compare --ignore-time)
endif()

foreach(measurement RANGE 1 ${measurements})
  execute_process(COMMAND ${PROGRAM} run ${ARGUMENTS} --out ${RESULTS}
                  OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${compare} RESULT_VARIABLE status)
  if(status EQUAL 0)
    return()
  endif()
  execute_process(COMMAND ${PROGRAM} compare ${BASELINE} ${RESULTS} --ignore-time
                  RESULT_VARIABLE status_without_time OUTPUT_QUIET ERROR_QUIET)
  if(NOT status_without_time EQUAL 0)
    break()
  endif()
endforeach()
message(FATAL_ERROR "The gate has failed. If the change is meant, build the target ${NAME}_baseline.")
