find_package(Boost REQUIRED)

ocbench_library(harness)
target_link_libraries(ocbench_harness PUBLIC ocbench_solvers
                      PRIVATE Boost::headers nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
ocbench_embed(ocbench_harness reference_files ${PROJECT_SOURCE_DIR}/reference *.json *.toml)
ocbench_embed(ocbench_harness report_assets ${CMAKE_CURRENT_SOURCE_DIR}/report *.css *.js)

ocbench_tests()
