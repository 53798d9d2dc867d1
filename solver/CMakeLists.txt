qpcp_library(solver INSTALL OWN_HEADERS
  SOURCES colour.cpp decompose.cpp limits.cpp noise.cpp options.cpp pcp.cpp proximal.cpp
    internal/alm.cpp internal/certificate.cpp internal/diagnosis.cpp internal/entrywise.cpp
    internal/factors.cpp internal/folding.cpp internal/gram_shrinker.cpp
    internal/householder.cpp internal/iterates.cpp internal/k_search.cpp internal/magnitudes.cpp
    internal/matrix_vector.cpp internal/noise_floor.cpp internal/packing.cpp
    internal/partial_eigensolver.cpp internal/partial_shrinker.cpp internal/product.cpp
    internal/refit.cpp internal/singular_shrinker.cpp internal/spectral_bound.cpp
    internal/splitting.cpp internal/svd_shrinkage.cpp internal/sweeps.cpp internal/tile_kernel.cpp
    internal/tridiagonal.cpp
  PUBLIC qpcp::compute PkgConfig::qpcp_armadillo
  PRIVATE fmt::fmt PkgConfig::qpcp_openblas PkgConfig::qpcp_lapacke
  TESTS entries_test.cpp limits_test.cpp optimum_test.cpp pcp_test.cpp proximal_test.cpp
    internal/bounds_test.cpp internal/folding_test.cpp internal/kernels_test.cpp
    internal/partial_test.cpp
  BENCHMARKS product_bench.cpp solver_bench.cpp)
# Armadillo's declarations of LAPACK would clash with LAPACKE's.
target_compile_definitions(qpcp_solver PRIVATE ARMA_DONT_USE_LAPACK)

# Its loops stand in for BLAS and are a hundred times slower unoptimised, so no build leaves them so.
set(unoptimised $<OR:$<CONFIG:Debug>,$<CONFIG:>,$<BOOL:${QPCP_SANITIZE}>>)
target_compile_options(qpcp_solver PRIVATE $<${unoptimised}:-O1>)
# The kernels need no heavy header, and compile beside the rest.
set(kernels
  internal/factors.cpp internal/matrix_vector.cpp internal/product.cpp internal/tile_kernel.cpp)
set_source_files_properties(${kernels} PROPERTIES
  COMPILE_OPTIONS $<${unoptimised}:-O2> SKIP_UNITY_BUILD_INCLUSION ON)
if(QPCP_SANITIZE)
  # Their memory accesses are still checked. These checks would keep their sums out of registers.
  set_property(SOURCE internal/matrix_vector.cpp internal/tile_kernel.cpp APPEND PROPERTY
    COMPILE_OPTIONS -fno-sanitize=undefined -fno-sanitize-address-use-after-scope)
endif()
