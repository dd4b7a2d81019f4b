cmake_minimum_required(VERSION 3.25)

# Runs at every build. It rewrites OUTPUT only when the commit has changed, so that nothing is
# compiled otherwise.
set(commit "")
# Without this test, git would describe whatever repository a copy of the sources lies inside.
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git -C ${SOURCE} describe --always --dirty --abbrev=12 --exclude=*
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT
     "namespace ocbench {\nconst char* built_commit() { return \"@commit@\"; }\n}\n")
