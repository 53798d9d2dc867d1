qpcp_library(methods
  SOURCES listing.cpp method.cpp repetition.cpp setting.cpp solve_doubts.cpp song_method.cpp
    trace.cpp
  PUBLIC qpcp::datasets qpcp::separation qpcp::tables fmt::fmt
  TESTS method_test.cpp)

# One line for each file in builtin/, in the order of the tables' rows.
qpcp_registry(qpcp_methods Method methods builtin
  pcp
  rpca_f0
  repet
  repet_sim
  estimates
  command
  function
  scores
  oracles
)
