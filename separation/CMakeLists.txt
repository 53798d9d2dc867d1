qpcp_library(separation INSTALL
  SOURCES activity.cpp masks.cpp pitch.cpp recipe.cpp refine.cpp separator.cpp song.cpp
  PUBLIC qpcp::audio qpcp::solver
  PRIVATE fmt::fmt
  TESTS refine_test.cpp separator_test.cpp)
