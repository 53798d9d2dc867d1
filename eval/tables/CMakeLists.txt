qpcp_embed(${PROJECT_SOURCE_DIR}/configs/table1.json kTable1 table1)
qpcp_embed(${PROJECT_SOURCE_DIR}/configs/table2.json kTable2 table2)

qpcp_library(tables INSTALL
  SOURCES beside_published.cpp comparison.cpp csv.cpp latex.cpp latex_glyphs.cpp markdown.cpp
    notes.cpp published.cpp ranking.cpp requested.cpp result_tables.cpp score_check.cpp table.cpp
    times.cpp tuning.cpp
  PUBLIC qpcp::eval qpcp::io
  PRIVATE fmt::fmt
  TESTS latex_test.cpp table_test.cpp)
qpcp_glue(qpcp_tables)

# Programs written for version 0.1 find these writers in qpcp::eval and under qpcp/eval/.
target_link_libraries(qpcp_eval INTERFACE qpcp::tables)
