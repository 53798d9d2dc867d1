qpcp_library(scoring
  SOURCES eval_output.cpp evaluation.cpp
  PUBLIC qpcp::solver qpcp::stems qpcp::tables fmt::fmt)
target_compile_options(qpcp_scoring PRIVATE $<$<CONFIG:Release>:-O1>)
