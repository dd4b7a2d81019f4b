# ocbench_embed(TARGET FUNCTION FOLDER GLOB...) puts files into a target, sorted by path, as
#   const ocbench::EmbeddedFiles& ocbench::FUNCTION();
# This file is also the script that writes that function.

if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(ocbench_embed target function folder)
    list(TRANSFORM ARGN PREPEND ${folder}/)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
    set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
    add_custom_command(OUTPUT ${output} DEPENDS ${files} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DFOLDER=${folder} "-DFILES=${files}"
              -DOUTPUT=${output} -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMENT "Embedding ${function}" VERBATIM)
    target_sources(${target} PRIVATE ${output})
    set_source_files_properties(${output} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
  endfunction()
  return()
endif()

set(entries "")
foreach(file IN LISTS FILES)
  file(RELATIVE_PATH path ${FOLDER} ${file})
  file(READ ${file} text)
  string(APPEND entries "      {\"${path}\", R\"ocbench_file(${text})ocbench_file\"sv},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"text/embedded.hpp\"
namespace ocbench {
const EmbeddedFiles& ${FUNCTION}() {
  using namespace std::string_view_literals;
  static const EmbeddedFiles files{\n${entries}  };
  return files;
}
}
")
