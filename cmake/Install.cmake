# What `cmake --install` and `cpack` deliver. Nothing in it names the place where it is installed,
# so the whole prefix may be moved.

include(CMakePackageConfigHelpers)

set(libraries ocbench_problems ocbench_solvers ocbench_harness)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ocbench)
set(data_folder ${CMAKE_INSTALL_DATADIR}/ocbench)

file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
if(APPLE)
  set(own_folder @loader_path)
else()
  set(own_folder $ORIGIN)
endif()
set_target_properties(ocbench PROPERTIES INSTALL_RPATH ${own_folder}/${to_libraries})
set_target_properties(${libraries} PROPERTIES INSTALL_RPATH ${own_folder})
# An Ipopt or fmt from outside the system's folders, as on many clusters, is still found.
set_target_properties(ocbench ${libraries} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

# The component `runtime` is what a wheel holds.
install(TARGETS ocbench ${libraries} EXPORT ocbench RUNTIME COMPONENT runtime
        LIBRARY COMPONENT runtime NAMELINK_COMPONENT Unspecified)
# With this, tools/wheel links the Python module to the libraries where they were built.
export(EXPORT ocbench NAMESPACE ocbench:: FILE ocbench-built-targets.cmake)
install(DIRECTORY problems/include/ solvers/include/ harness/include/ TYPE INCLUDE)
install(FILES results/schema.json DESTINATION ${data_folder})
install(DIRECTORY tools/examples tools/slurm DESTINATION ${data_folder} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE PATTERN *_test.py EXCLUDE)
# The pages keep their folder, so that the README's links to them hold.
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# The program writes its own man page and completions, which it cannot do for another machine.
if(NOT CMAKE_CROSSCOMPILING)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/manual)
  foreach(entry "man;${CMAKE_INSTALL_MANDIR}/man1;ocbench.1"
                "bash;${CMAKE_INSTALL_DATADIR}/bash-completion/completions;ocbench"
                "zsh;${CMAKE_INSTALL_DATADIR}/zsh/site-functions;_ocbench")
    list(POP_FRONT entry format folder name)
    set(file ${PROJECT_BINARY_DIR}/manual/${name})
    install(CODE "execute_process(COMMAND \"$<TARGET_FILE:ocbench>\" manual ${format}
                                  OUTPUT_FILE \"${file}\" COMMAND_ERROR_IS_FATAL ANY)")
    install(FILES ${file} DESTINATION ${folder})
  endforeach()
endif()

# The installed headers use only the standard library, so the package looks for nothing else.
install(EXPORT ocbench NAMESPACE ocbench:: FILE ocbench-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(ocbench-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/ocbench-config.cmake cmake/Gate.cmake cmake/RunGate.cmake
              ${PROJECT_BINARY_DIR}/ocbench-config-version.cmake DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The ocbench developers" CACHE STRING "The package's maintainer")
  set(CPACK_PACKAGE_DESCRIPTION "Runs optimal control solvers on problems with known optima, and has
an independent referee judge their answers. With headers and a CMake package.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # also has ldconfig run after installing
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, python3-scipy")
  include(CPack)
endif()
