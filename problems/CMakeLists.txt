ocbench_library(problems)
ocbench_embed(ocbench_problems catalogue_files ${CMAKE_CURRENT_SOURCE_DIR}/catalogue *.toml)

ocbench_tests()
