find_package(Boost REQUIRED)

# The referee does not link the solvers, so including a solver's header in it does not compile.
# The same holds for its check of optimality.
ocbench_sources(referee_sources ${CMAKE_CURRENT_SOURCE_DIR}/referee)
ocbench_sources(optimality_sources ${CMAKE_CURRENT_SOURCE_DIR}/optimality)
list(APPEND referee_sources ${optimality_sources})
add_library(ocbench_referee OBJECT ${referee_sources})
set_target_properties(ocbench_referee PROPERTIES POSITION_INDEPENDENT_CODE ON
                      VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(ocbench_referee PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} include)
target_link_libraries(ocbench_referee PRIVATE ocbench_problems Boost::headers)
ocbench_configure(ocbench_referee)
ocbench_join_sources(ocbench_referee ${referee_sources})

ocbench_library(harness ${referee_sources})
target_sources(ocbench_harness PRIVATE $<TARGET_OBJECTS:ocbench_referee>)
target_link_libraries(ocbench_harness PUBLIC ocbench_solvers
                      PRIVATE nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})
ocbench_embed(ocbench_harness reference_files ${PROJECT_SOURCE_DIR}/reference *.json *.toml)
ocbench_embed(ocbench_harness report_assets ${CMAKE_CURRENT_SOURCE_DIR}/report *.css *.js)

# What a results file says about the build that made it.
set(stamp ${CMAKE_CURRENT_BINARY_DIR}/built_commit.cpp)
add_custom_target(ocbench_stamp BYPRODUCTS ${stamp} COMMENT "Reading the commit" VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${stamp}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/records/stamp.cmake)
add_dependencies(ocbench_harness ocbench_stamp)
target_sources(ocbench_harness PRIVATE ${stamp})
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
get_target_property(options ocbench_harness COMPILE_OPTIONS)
list(FILTER options EXCLUDE REGEX "^-W")
list(JOIN options " " options)
string(STRIP "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${options}" flags)
set_property(SOURCE records/environment.cpp PROPERTY COMPILE_DEFINITIONS
  "OCBENCH_VERSION=\"${PROJECT_VERSION}\""
  "OCBENCH_COMPILER=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}\""
  "OCBENCH_FLAGS=R\"flags(${flags})flags\"")

ocbench_tests()

if(OCBENCH_TESTS)
  set(claim_tests ${CMAKE_CURRENT_BINARY_DIR}/claim_tests.cmake)
  file(GENERATE OUTPUT ${claim_tests} CONTENT "set(PROGRAM \"$<TARGET_FILE:ocbench>\")
set(PAPERS \"${PROJECT_SOURCE_DIR}/reference/papers\")
include(\"${CMAKE_CURRENT_SOURCE_DIR}/reproduction/tests.cmake\")\n")
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${claim_tests})

  # The system's Python comes first, since that is the one for which Debian installs jsonschema.
  find_program(OCBENCH_PYTHON python3 HINTS /usr/bin)
  foreach(test records/schema comparison/commands report/browser)
    string(REPLACE / . name ${test})
    add_test(NAME ${name} COMMAND ${OCBENCH_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/${test}_test.py)
    set_tests_properties(${name} PROPERTIES LABELS program TIMEOUT 600
                         ENVIRONMENT OCBENCH=$<TARGET_FILE:ocbench>)
  endforeach()
endif()
