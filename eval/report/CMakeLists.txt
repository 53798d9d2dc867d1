qpcp_embed(${CMAKE_CURRENT_SOURCE_DIR}/style.css kReportStyle report_style)

qpcp_library(report
  SOURCES canvas.cpp charts.cpp html.cpp plots.cpp preview.cpp report_data.cpp study_plots.cpp
  PUBLIC qpcp::solver qpcp::tables
  PRIVATE fmt::fmt PNG::PNG
  TESTS charts_test.cpp)
qpcp_glue(qpcp_report preview.cpp)
