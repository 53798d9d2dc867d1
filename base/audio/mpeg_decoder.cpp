#include <fmt/format.h>
#include <mpg123.h>
#include <algorithm>
#include <vector>

#include "qpcp/audio/decoder.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp {
namespace {

class MpegDecoder final : public Decoder {
 public:
  explicit MpegDecoder(std::filesystem::path path) : path_(std::move(path)) {
    // Frames borrow bits from earlier ones, so a seek must start decoding well before its goal.
    constexpr long kLeadInFrames = 100;
    mpg123_handle* mp3 = handle_.get();
    check(mpg123_param(mp3, MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_FORCE_FLOAT, 0));
    check(mpg123_param(mp3, MPG123_PREFRAMES, kLeadInFrames, 0));
    check(mpg123_open(mp3, path_.c_str()));
    long rate = 0;
    int channels = 0;
    int encoding = 0;
    check(mpg123_getformat(mp3, &rate, &channels, &encoding));
    // Fixing the format converts any later frames that have another.
    check(mpg123_format_none(mp3));
    check(mpg123_format(mp3, rate, channels, MPG123_ENC_FLOAT_32));

    long encoder_delay = -1;  // Known only from a header, which then states the length too.
    mpg123_getstate(mp3, MPG123_ENC_DELAY, &encoder_delay, nullptr);
    const off_t stated = mpg123_length(mp3);
    check(mpg123_scan(mp3));
    const off_t found = std::max<off_t>(mpg123_length(mp3), 0);
    if (encoder_delay >= 0 && found + 2L * mpg123_spf(mp3) < stated) {
      throw InputError(path_, std::string(kTruncated));
    }
    info_ = {static_cast<int>(rate), static_cast<std::size_t>(channels),
             static_cast<std::size_t>(found)};
  }

  [[nodiscard]] AudioInfo info() const override { return info_; }

  /// A last frame may be cut, as in a recorded stream.
  [[nodiscard]] std::size_t length_slack() const override {
    return 2 * static_cast<std::size_t>(mpg123_spf(handle_.get()));
  }

  void select(std::size_t first, std::size_t /*count*/) override {
    check(mpg123_seek(handle_.get(), static_cast<off_t>(first), SEEK_SET));
  }

  std::size_t read(std::span<double> interleaved) override {
    std::vector<float> block(interleaved.size());
    std::size_t bytes = 0;
    int status = 0;
    do {
      status = mpg123_read(handle_.get(), block.data(), block.size() * sizeof(float), &bytes);
    } while (status == MPG123_NEW_FORMAT && bytes == 0);
    std::copy(block.begin(), block.end(), interleaved.begin());
    return bytes / sizeof(float) / info_.channels;
  }

 private:
  void check(off_t status) const {
    if (status < 0) {
      throw InputError(path_,
                       fmt::format("is damaged or unreadable: {}", mpg123_strerror(handle_.get())));
    }
  }

  std::filesystem::path path_;
  std::unique_ptr<mpg123_handle, void (*)(mpg123_handle*)> handle_{mpg123_new(nullptr, nullptr),
                                                                   mpg123_delete};
  AudioInfo info_;
};

}  // namespace

std::unique_ptr<Decoder> open_with_mpg123(const std::filesystem::path& file) {
  return std::make_unique<MpegDecoder>(file);
}

}  // namespace qpcp
