qpcp_library(eval INSTALL
  SOURCES analysis.cpp bss_eval.cpp comparison.cpp correlator.cpp csv.cpp framewise.cpp
    published.cpp reference_set.cpp result_tables.cpp score_sheet.cpp statistics.cpp subspace.cpp
    table.cpp toeplitz.cpp
  PUBLIC qpcp::audio
  PRIVATE fmt::fmt PkgConfig::qpcp_openblas $<BUILD_INTERFACE:Boost::headers>
  TESTS analysis_test.cpp bss_eval_test.cpp table_test.cpp)
