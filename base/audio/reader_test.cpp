#include "qpcp/audio/reader.hpp"

#include <sndfile.h>
#include <cmath>

#include "qpcp/io/files.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

struct FileFormat {
  int container;
  int encoding;
  double tolerance;
};

class ReaderFormat : public testing::TestWithParam<FileFormat> {
 protected:
  void SetUp() override {
    SF_INFO header{0, signal_.rate, 1, GetParam().container | GetParam().encoding, 0, 0};
    SNDFILE* file = sf_open(file_.c_str(), SFM_WRITE, &header);
    ASSERT_NE(file, nullptr) << sf_strerror(nullptr);
    sf_write_double(file, signal_.channels[0].data(), static_cast<sf_count_t>(signal_.frames()));
    sf_close(file);
  }

  Scratch scratch_;
  fs::path file_ = scratch_ / "clip";
  Signal signal_ = tone(440, 160000, 16000);
};

INSTANTIATE_TEST_SUITE_P(Ordinary, ReaderFormat,
                         testing::Values(FileFormat{SF_FORMAT_WAV, SF_FORMAT_PCM_U8, 1e-2},
                                         FileFormat{SF_FORMAT_WAV, SF_FORMAT_PCM_16, 1e-4},
                                         FileFormat{SF_FORMAT_WAV, SF_FORMAT_PCM_24, 1e-6},
                                         FileFormat{SF_FORMAT_WAV, SF_FORMAT_PCM_32, 1e-8},
                                         FileFormat{SF_FORMAT_WAV, SF_FORMAT_DOUBLE, 1e-15},
                                         FileFormat{SF_FORMAT_WAVEX, SF_FORMAT_FLOAT, 1e-7},
                                         FileFormat{SF_FORMAT_RF64, SF_FORMAT_PCM_24, 1e-6},
                                         FileFormat{SF_FORMAT_W64, SF_FORMAT_PCM_16, 1e-4},
                                         FileFormat{SF_FORMAT_AIFF, SF_FORMAT_PCM_16, 1e-4},
                                         FileFormat{SF_FORMAT_AU, SF_FORMAT_PCM_16, 1e-4},
                                         FileFormat{SF_FORMAT_FLAC, SF_FORMAT_PCM_16, 1e-4},
                                         FileFormat{SF_FORMAT_OGG, SF_FORMAT_VORBIS, 0.1},
                                         FileFormat{SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III,
                                                    0.1}));

TEST_P(ReaderFormat, ReadsWholeAndInPart) {
  EXPECT_LT(distance(read_audio(file_), signal_), GetParam().tolerance);
  const Samples& all = signal_.channels[0];
  EXPECT_THAT(AudioReader({file_}).read(FrameRange{90001, 50}).channels[0],
              Pointwise(DoubleNear(GetParam().tolerance), Samples(&all[90001], &all[90051])));
}

TEST_P(ReaderFormat, NoticesTruncation) {
  fs::resize_file(file_, fs::file_size(file_) * 4 / 5);
  EXPECT_THAT(error_of([&] { read_audio(file_); }), HasSubstr("clip: is truncated"));
}

TEST(Reader, AcceptsTheUnknownLengthOfAPipedWav) {
  const Scratch scratch;
  const Signal signal = noise(1, 500);
  save(scratch / "piped.wav", signal);
  std::string bytes = read_file(scratch / "piped.wav");
  for (const std::size_t at : {std::size_t{4}, bytes.find("data") + 4}) {
    bytes.replace(at, 4, 4, '\xFF');
  }
  write_atomically(scratch / "piped.wav", bytes);
  EXPECT_EQ(distance(read_audio(scratch / "piped.wav"), signal), 0);
}

TEST(Reader, NamesTheFileAndTheCause) {
  const Scratch scratch;
  const auto cause = [&](const char* name) {
    return error_of([&] { read_audio(scratch / name); });
  };
  write_atomically(scratch / "empty.wav", "");
  save(scratch / "header.wav", noise(1, 0));
  save(scratch / "nan.wav", {8000, {{0, 0, NAN}}});
  save(scratch / "wide.wav", noise(1, 9, 9));
  save(scratch / "long.wav", noise(1, 1201000, 1, 1000));
  EXPECT_THAT(cause("absent.wav"), HasSubstr("absent.wav: No such file"));
  EXPECT_THAT(cause("empty.wav"), HasSubstr("empty.wav: is empty"));
  EXPECT_THAT(cause("header.wav"), HasSubstr("header.wav: is empty"));
  EXPECT_THAT(cause("nan.wav"), HasSubstr("nan.wav: sample 2 of channel 1 is NaN"));
  EXPECT_THAT(cause("wide.wav"), HasSubstr("wide.wav: has 9 channels"));
  EXPECT_THAT(cause("long.wav"), HasSubstr("past the limit of 20 minutes"));
}

}  // namespace
}  // namespace qpcp::test
