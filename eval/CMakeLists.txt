qpcp_library(eval INSTALL
  SOURCES analysis.cpp bss_eval.cpp correlator.cpp framewise.cpp hypotheses.cpp
    museval_json.cpp reference_set.cpp score_index.cpp score_sheet.cpp scorer.cpp
    statistics.cpp subspace.cpp toeplitz.cpp whole_track.cpp
  PUBLIC qpcp::audio
  PRIVATE fmt::fmt PkgConfig::qpcp_lapacke PkgConfig::qpcp_openblas
    $<BUILD_INTERFACE:Boost::headers>
  TESTS analysis_test.cpp bss_eval_test.cpp
  BENCHMARKS scorer_bench.cpp)
