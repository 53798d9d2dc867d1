qpcp_library(datasets INSTALL
  SOURCES clip.cpp dataset.cpp layouts.cpp loader.cpp pairing.cpp song_folder.cpp synthetic.cpp
  PUBLIC qpcp::audio
  PRIVATE fmt::fmt
  TESTS dataset_test.cpp)
