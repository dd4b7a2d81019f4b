# pip shows the output of a build only if it fails, so here a missing package is an error even where
# the plain build would warn and do without. Each message names all that is missing.

function(ocbench_stop_for)
  if(ARGN)
    list(JOIN ARGN " " packages)
    message(FATAL_ERROR "pyocbench needs system packages that are missing. On Debian or Ubuntu:\n"
                        "  sudo apt-get install ${packages}\n")
  endif()
endfunction()

function(ocbench_require_compiler)
  find_program(compiler NAMES c++ g++ clang++ NO_CACHE)
  if(NOT compiler AND NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
    ocbench_stop_for(g++)
  endif()
endfunction()

function(ocbench_require_libraries)
  set(missing)
  foreach(entry fmt=libfmt-dev nlohmann_json=nlohmann-json3-dev Eigen3=libeigen3-dev
                Boost=libboost-dev CLI11=libcli11-dev tomlplusplus=libtomlplusplus-dev
                PkgConfig=pkg-config)
    string(REPLACE = ";" entry ${entry})
    list(POP_FRONT entry name package)
    find_package(${name} QUIET)
    if(NOT ${name}_FOUND)
      list(APPEND missing ${package})
    endif()
  endforeach()

  if(OCBENCH_IPOPT AND PKG_CONFIG_FOUND)
    pkg_check_modules(RequiredIpopt QUIET ipopt>=3.11)
  endif()
  if(OCBENCH_IPOPT AND NOT RequiredIpopt_FOUND)
    list(APPEND missing coinor-libipopt-dev)
  endif()
  find_path(OCBENCH_XBYAK_INCLUDE_DIR xbyak/xbyak.h DOC "The folder that holds xbyak/xbyak.h")
  if(NOT OCBENCH_XBYAK_INCLUDE_DIR AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    list(APPEND missing libxbyak-dev)
  endif()
  find_package(Python QUIET COMPONENTS Interpreter Development.Module)
  if(NOT Python_Development.Module_FOUND)
    list(APPEND missing python3-dev)
  endif()
  ocbench_stop_for(${missing})
endfunction()
