# ocbench_add_gate(NAME BASELINE file.json [PLUGINS target-or-file...] [EXTERNAL name=command...]
#                  [SOLVERS name...] [PROBLEMS name-or-path...] [REFERENCE file.json] [TOL number]
#                  [IGNORE_TIME] [OPTIONS argument...])
#
# Adds the test NAME, which fails if a run is worse than the baseline, and the target NAME_baseline,
# which writes the baseline. Paths count from the current source folder. See docs/install.md.
function(ocbench_add_gate name)
  cmake_parse_arguments(PARSE_ARGV 1 gate "IGNORE_TIME" "BASELINE;REFERENCE;TOL"
                        "PLUGINS;EXTERNAL;SOLVERS;PROBLEMS;OPTIONS")
  if(DEFINED gate_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "ocbench_add_gate does not know '${gate_UNPARSED_ARGUMENTS}'")
  elseif(DEFINED gate_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "ocbench_add_gate needs a value after ${gate_KEYWORDS_MISSING_VALUES}")
  elseif(NOT DEFINED gate_BASELINE)
    message(FATAL_ERROR "ocbench_add_gate needs BASELINE, the results file to compare with")
  endif()

  set(arguments "")
  set(targets ocbench::ocbench)
  foreach(plugin IN LISTS gate_PLUGINS)
    if(TARGET ${plugin})
      list(APPEND targets ${plugin})
      set(plugin $<TARGET_FILE:${plugin}>)
    endif()
    list(APPEND arguments --plugin "${plugin}")
  endforeach()
  foreach(external IN LISTS gate_EXTERNAL)
    list(APPEND arguments --external "${external}")
  endforeach()
  foreach(keyword SOLVERS PROBLEMS REFERENCE TOL)
    if(DEFINED gate_${keyword})
      string(TOLOWER --${keyword} flag)
      list(JOIN gate_${keyword} , value)
      list(APPEND arguments ${flag} "${value}")
    endif()
  endforeach()
  list(APPEND arguments ${gate_OPTIONS})
  cmake_path(ABSOLUTE_PATH gate_BASELINE NORMALIZE)

  add_test(NAME ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:ocbench::ocbench> -DNAME=${name}
            "-DARGUMENTS=${arguments}" -DBASELINE=${gate_BASELINE} -DIGNORE_TIME=${gate_IGNORE_TIME}
            -DRESULTS=${CMAKE_CURRENT_BINARY_DIR}/${name}.json
            -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/RunGate.cmake)
  # Other tests running beside it would disturb its times.
  set_tests_properties(${name} PROPERTIES RUN_SERIAL ON LABELS gate)

  add_custom_target(${name}_baseline WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND $<TARGET_FILE:ocbench::ocbench> run ${arguments} --baseline --out ${gate_BASELINE}
    USES_TERMINAL VERBATIM)
  add_dependencies(${name}_baseline ${targets})
endfunction()
