#include <fmt/core.h>
#include <sndfile.h>
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <sstream>
#include <string>
#include <vector>

#include "qpcp/audio/decoder.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp {
namespace {

/// libsndfile opens a file that lacks its end without an error, and says so only in its log.
bool log_reports_truncation(SNDFILE* file) {
  // Programs that write to a pipe cannot know the length, and state about 2 or 4 GiB instead.
  const auto placeholder = [](std::uint64_t bytes) {
    constexpr std::uint64_t kTwoGibibytes = std::uint64_t{1} << 31;
    return bytes % kTwoGibibytes >= kTwoGibibytes - (1 << 24) - 1;
  };
  std::string log(1 << 14, '\0');
  sf_command(file, SFC_GET_LOG_INFO, log.data(), static_cast<int>(log.size()));
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    const auto has = [&](const char* text) { return line.find(text) != std::string::npos; };
    const std::string_view label = "(should be ";
    if (has(label.data()) && (has("data :") || has("SSND :") || has("riff :") ||
                              has("Riff size :") || has("Data Size"))) {
      const std::uint64_t stated = std::strtoull(&line[line.find(':') + 1], nullptr, 10);
      const std::uint64_t found =
          std::strtoull(&line[line.find(label) + label.size()], nullptr, 10);
      if (stated > found + 1 && !placeholder(stated)) {
        return true;
      }
    }
    if (has("end-of-stream") || has("End-Of-Stream")) {
      return true;
    }
  }
  return false;
}

class SndfileDecoder final : public Decoder {
 public:
  SndfileDecoder(std::filesystem::path path, SNDFILE* file, const SF_INFO& header)
      : path_(std::move(path)), file_(file, sf_close), header_(header) {
    if (header_.frames == SF_COUNT_MAX && format() != SF_FORMAT_OGG) {
      throw InputError(path_, "does not state its length; encode it to a file, not to a pipe");
    }
    if (header_.frames == SF_COUNT_MAX || log_reports_truncation(file)) {
      throw InputError(path_, "is truncated: it holds less audio than its header states");
    }
  }

  [[nodiscard]] AudioInfo info() const override {
    return {header_.samplerate, static_cast<std::size_t>(header_.channels),
            static_cast<std::size_t>(header_.frames)};
  }

  [[nodiscard]] std::size_t length_slack() const override {
    constexpr std::size_t kMpegFrame = 1152;
    return format() == SF_FORMAT_MPEG ? info().frames / 100 + 2 * kMpegFrame : 0;
  }

  void select(std::size_t first, std::size_t /*count*/) override {
    if (first > 0 && !(format() == SF_FORMAT_MPEG ? skip(first) : seek(first))) {
      throw InputError(path_,
                       fmt::format("is truncated or damaged: cannot reach sample {}", first));
    }
  }

  std::size_t read(std::span<double> interleaved) override {
    return static_cast<std::size_t>(
        sf_readf_double(file_.get(), interleaved.data(),
                        static_cast<sf_count_t>(interleaved.size()) / header_.channels));
  }

 private:
  bool seek(std::size_t frame) {
    return sf_seek(file_.get(), static_cast<sf_count_t>(frame), SEEK_SET) >= 0;
  }

  /// MP3 frames borrow bits from earlier ones, so what follows a seek can decode as silence.
  bool skip(std::size_t frames) {
    constexpr std::size_t kBlockFrames = 8192;
    std::vector<double> block(kBlockFrames * info().channels);
    for (std::size_t count = 1; frames > 0 && count > 0; frames -= count) {
      count = read(std::span(block).first(std::min(frames, kBlockFrames) * info().channels));
    }
    return frames == 0;
  }

  [[nodiscard]] int format() const { return header_.format & SF_FORMAT_TYPEMASK; }

  std::filesystem::path path_;
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> file_;
  SF_INFO header_;
};

}  // namespace

std::unique_ptr<Decoder> open_with_sndfile(const std::filesystem::path& file) {
  static std::mutex mutex;  // The cause of a failed open is global state.
  const std::lock_guard lock(mutex);
  SF_INFO header{};
  // An absolute path, because libsndfile reads standard input for the name "-".
  if (SNDFILE* opened = sf_open(std::filesystem::absolute(file).c_str(), SFM_READ, &header)) {
    return std::make_unique<SndfileDecoder>(file, opened, header);
  }
  if (sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT) {
    return nullptr;
  }
  throw InputError(file, fmt::format("is damaged or unreadable: {}", sf_strerror(nullptr)));
}

}  // namespace qpcp
