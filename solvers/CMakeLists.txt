# Asking for 3.4 would refuse Eigen 5, and Eigen 3.4 refuses a range that reaches beyond it.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "ocbench needs Eigen 3.4 or later, and ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()

find_package(PkgConfig QUIET)
if(OCBENCH_IPOPT AND PKG_CONFIG_FOUND)
  pkg_check_modules(Ipopt IMPORTED_TARGET ipopt>=3.11)
endif()
if(TARGET PkgConfig::Ipopt)
  set(left_out absent.cpp)
else()
  set(left_out adapter.cpp library.cpp version.cpp)
  if(OCBENCH_IPOPT)
    message(WARNING "pkg-config finds no Ipopt, so the solver ipopt will take no problem. Give its "
                    "folder in PKG_CONFIG_PATH, or silence this with -DOCBENCH_IPOPT=OFF.")
  endif()
endif()
list(TRANSFORM left_out PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/direct/ipopt/)

ocbench_library(solvers ${left_out})
target_link_libraries(ocbench_solvers PUBLIC ocbench_problems
                      PRIVATE Eigen3::Eigen $<TARGET_NAME_IF_EXISTS:PkgConfig::Ipopt>)

# A file named *_kernel.cpp holds loops of fixed size that gain from being unrolled and vectorised.
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *_kernel.cpp)
if(NOT OCBENCH_SANITIZE)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS -O3)
  # Its loops are written in packs already, and the compiler would only add to them.
  set_source_files_properties(direct/riccati/blocked_kernel.cpp PROPERTIES COMPILE_OPTIONS
                              "-fno-tree-vectorize;$<$<CXX_COMPILER_ID:GNU>:-fno-tree-loop-distribute-patterns>")
endif()
# These are chains of products and sums, which fusing shortens. Their last bits then differ on a
# processor that cannot fuse.
set_property(SOURCE papers/burachik/exact_projector/sweeps_kernel.cpp
             direct/riccati/blocked_kernel.cpp APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=fast)
# Packs are passed only to inlined functions, so no calling convention is involved.
target_compile_options(ocbench_solvers PRIVATE -Wno-psabi)

ocbench_tests()
