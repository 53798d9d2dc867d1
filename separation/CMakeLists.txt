qpcp_library(separation INSTALL
  SOURCES foreground.cpp masks.cpp pipeline.cpp pitch.cpp recipe.cpp released.cpp rpca_f0.cpp
    internal/harmonic_percussive.cpp internal/odds.cpp internal/step_plan.cpp internal/providers.cpp
    internal/sinusoids.cpp internal/solve.cpp internal/stereo.cpp internal/treble.cpp
    internal/viterbi.cpp
  PUBLIC qpcp::audio qpcp::solver
  PRIVATE fmt::fmt $<BUILD_INTERFACE:Boost::headers>
  TESTS informed_test.cpp peak_memory_test.cpp refine_test.cpp separator_test.cpp song_test.cpp)

# One line for each file in stages/. Steps at the same point run in this order.
qpcp_registry(qpcp_separation internal::Stage stages stages
  labelled
  non_negative
  fluctuation
  sinusoids
  reweight
  balance
  voicing
  residual
  low_cut
  harmonic
  gate
  masks
  activity
  spatial
)
