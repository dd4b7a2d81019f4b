# Read by ctest, with PROGRAM and PAPERS set: one test for each table, figure or section that a
# paper's claims name. Doing this at test time spares a new configuration whenever a claim changes.
file(GLOB papers ${PAPERS}/*.json)
foreach(file IN LISTS papers)
  get_filename_component(paper ${file} NAME_WE)
  file(READ ${file} text)
  # Spelt as JSON escapes, the characters that split and join CMake's lists pass through them.
  string(REPLACE ";" "\\u003b" text "${text}")
  string(REPLACE "[" "\\u005b" text "${text}")
  string(REPLACE "]" "\\u005d" text "${text}")
  string(REGEX MATCHALL "\"place\" *: *\"[^,\"]*" places "${text}")
  list(REMOVE_DUPLICATES places)
  foreach(place IN LISTS places)
    string(JSON table GET "{${place}\"}" place)
    string(REGEX REPLACE "[^A-Za-z0-9.-]+" "_" name "reproduce.${paper}.${table}")
    add_test(${name} "${PROGRAM}" reproduce ${paper} --place "${table}")
    set_tests_properties(${name} PROPERTIES LABELS reproduce TIMEOUT 600)
  endforeach()
endforeach()
