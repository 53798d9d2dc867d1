# One binary holds the benchmarks, which lie beside the code and are added by qpcp_library.

find_package(benchmark REQUIRED)

add_executable(qpcp_bench)
qpcp_configure(qpcp_bench)
target_link_libraries(qpcp_bench PRIVATE
  qpcp::datasets qpcp::eval qpcp::solver PkgConfig::qpcp_openblas benchmark::benchmark_main)
qpcp_glue(qpcp_bench)  # What is timed is in the libraries.
