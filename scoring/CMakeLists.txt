qpcp_library(scoring
  SOURCES eval_output.cpp evaluation.cpp
  PUBLIC qpcp::datasets qpcp::solver qpcp::tables fmt::fmt)
qpcp_glue(qpcp_scoring)
