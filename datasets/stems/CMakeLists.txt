qpcp_library(stems INSTALL
  SOURCES estimate_search.cpp estimates.cpp files.cpp groups.cpp labels.cpp lengths.cpp likeness.cpp
    listing.cpp mixture.cpp names.cpp pairing.cpp pairing_plan.cpp readings.cpp song.cpp
    song_folder.cpp song_reader.cpp source_map.cpp sums.cpp targets.cpp track.cpp track_files.cpp
  PUBLIC qpcp::audio
  PRIVATE fmt::fmt
  TESTS names_test.cpp pairing_plan_test.cpp random_songs_test.cpp song_folder_test.cpp)
qpcp_glue(qpcp_stems)
