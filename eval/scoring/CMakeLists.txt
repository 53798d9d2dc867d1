qpcp_library(scoring
  SOURCES clip_scorer.cpp eval_output.cpp evaluation.cpp level.cpp pitch_accuracy.cpp
  PUBLIC qpcp::datasets qpcp::solver qpcp::tables fmt::fmt)
qpcp_glue(qpcp_scoring)
