# What `cmake --install` and `cpack` deliver. Nothing in it names the place where it is installed,
# so the whole prefix may be moved.

include(CMakePackageConfigHelpers)

set(libraries ocbench_problems ocbench_solvers ocbench_harness)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ocbench)
set(data_folder ${CMAKE_INSTALL_DATADIR}/ocbench)

file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(ocbench PROPERTIES INSTALL_RPATH $ORIGIN/${to_libraries})
set_target_properties(${libraries} PROPERTIES INSTALL_RPATH $ORIGIN)
# An Ipopt or fmt from outside the system's folders, as on many clusters, is still found.
set_target_properties(ocbench ${libraries} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS ocbench ${libraries} EXPORT ocbench)
install(DIRECTORY problems/include/ solvers/include/ harness/include/ TYPE INCLUDE)
install(FILES results/schema.json DESTINATION ${data_folder})
install(DIRECTORY tools/examples tools/slurm DESTINATION ${data_folder} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE PATTERN *_test.py EXCLUDE)
install(DIRECTORY docs/ TYPE DOC)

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
