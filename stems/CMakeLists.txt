qpcp_library(stems INSTALL
  SOURCES pairing.cpp song_folder.cpp source_map.cpp track.cpp track_files.cpp
    internal/estimate_search.cpp internal/estimates.cpp internal/files.cpp internal/groups.cpp
    internal/labels.cpp internal/lengths.cpp internal/likeness.cpp internal/listing.cpp
    internal/mixture.cpp internal/names.cpp internal/plan.cpp internal/readings.cpp
    internal/song.cpp internal/song_reader.cpp internal/sums.cpp internal/targets.cpp
  PUBLIC qpcp::audio
  PRIVATE fmt::fmt
  TESTS names_test.cpp plan_test.cpp random_songs_test.cpp song_folder_test.cpp)
qpcp_glue(qpcp_stems)
