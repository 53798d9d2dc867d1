if(QPCP_PLAIN_POSIX)
  set(system_sources system_posix.cpp)
else()
  set(system_sources system_linux.cpp control_groups.cpp)
  set(system_tests control_groups_test.cpp)
endif()

qpcp_library(compute INSTALL OWN_HEADERS
  SOURCES blas.cpp buffer.cpp memory.cpp pages.cpp parallel.cpp ${system_sources}
  PRIVATE fmt::fmt TBB::tbb PkgConfig::qpcp_openblas
  TESTS pages_test.cpp parallel_test.cpp ${system_tests})
