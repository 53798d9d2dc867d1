qpcp_library(datasets INSTALL
  SOURCES dataset.cpp layouts.cpp loader.cpp plausibility.cpp synthetic.cpp unread.cpp
    voice_labels.cpp
  PUBLIC qpcp::stems
  PRIVATE fmt::fmt
  TESTS dataset_test.cpp)
include(layouts/Layouts.cmake)
qpcp_glue(qpcp_datasets synthetic.cpp)
