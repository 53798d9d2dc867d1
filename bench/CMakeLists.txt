find_package(benchmark REQUIRED)

add_executable(qpcp_bench product_bench.cpp scorer_bench.cpp solver_bench.cpp stft_bench.cpp)
qpcp_configure(qpcp_bench)
target_link_libraries(qpcp_bench PRIVATE
  qpcp::datasets qpcp::eval qpcp::solver PkgConfig::qpcp_openblas benchmark::benchmark_main)
qpcp_glue(qpcp_bench)  # What is timed is in the libraries.
set_target_properties(qpcp_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
