find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Ipopt REQUIRED IMPORTED_TARGET ipopt)

ocbench_library(solvers)
target_link_libraries(ocbench_solvers PUBLIC ocbench_problems PRIVATE Eigen3::Eigen PkgConfig::Ipopt)

# A file named *_kernel.cpp holds loops of fixed size that gain from being unrolled and vectorised.
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *_kernel.cpp)
if(kernels AND NOT OCBENCH_SANITIZE)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS -O3)
  # These sweeps wait on chains of products and sums, which fusing shortens. Their last bits then
  # differ on a processor that cannot fuse.
  set_property(SOURCE papers/burachik/exact_projector/sweeps_kernel.cpp APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=fast)
endif()

ocbench_tests()
