qpcp_library(compute INSTALL
  SOURCES blas.cpp buffer.cpp memory.cpp parallel.cpp
  PRIVATE fmt::fmt TBB::tbb PkgConfig::qpcp_openblas
  TESTS parallel_test.cpp)
