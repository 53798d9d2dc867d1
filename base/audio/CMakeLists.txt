qpcp_library(audio INSTALL
  SOURCES active_level.cpp chain_decoder.cpp channel_order.cpp contour.cpp decoding.cpp encoder.cpp
    ffmpeg.cpp ffmpeg_decoder.cpp fft.cpp gain.cpp joined.cpp lag.cpp libraries.cpp mpeg_decoder.cpp
    ogg.cpp reader.cpp resample.cpp signal.cpp sketch.cpp sndfile_decoder.cpp stft.cpp
    stream_length.cpp
  PUBLIC qpcp::compute qpcp::io PkgConfig::qpcp_armadillo
  PRIVATE fmt::fmt PkgConfig::qpcp_fftw3 PkgConfig::qpcp_libmpg123 PkgConfig::qpcp_ogg
    PkgConfig::qpcp_sndfile PkgConfig::qpcp_soxr
  TESTS lag_test.cpp reader_test.cpp resample_test.cpp stft_test.cpp
  BENCHMARKS stft_bench.cpp)
