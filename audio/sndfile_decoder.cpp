#include <fmt/core.h>
#include <sndfile.h>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <sstream>
#include <string>

#include "qpcp/audio/decoder.hpp"
#include "qpcp/audio/ogg.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp {
namespace {

using OpenSndfile = std::unique_ptr<SNDFILE, int (*)(SNDFILE*)>;

/// libsndfile opens a file that lacks its end without an error, and says so only in its log.
/// Null stands for the last file that it failed to open.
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
    // Writers often misstate a WAV's total size, so that counts only where there is nothing better.
    if (has(label.data()) &&
        (has("data :") || has("SSND :") || has("riff :") || has("Riff size :") ||
         has("Data Size") || (file == nullptr && has("RIFF :")))) {
      const std::uint64_t stated = std::strtoull(&line[line.find(':') + 1], nullptr, 10);
      const std::uint64_t found =
          std::strtoull(&line[line.find(label) + label.size()], nullptr, 10);
      if (stated > found + 1 && !placeholder(stated)) {
        return true;
      }
    }
  }
  return false;
}

class SndfileDecoder final : public Decoder {
 public:
  SndfileDecoder(std::filesystem::path path, OpenSndfile file, const SF_INFO& header)
      : path_(std::move(path)), file_(std::move(file)), header_(header) {
    if (header_.frames == SF_COUNT_MAX) {
      throw InputError(path_, std::string(kTruncated));
    }
    if ((header_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG) {
      require_whole_ogg(path_);
    }
  }

  [[nodiscard]] AudioInfo info() const override {
    return {header_.samplerate, static_cast<std::size_t>(header_.channels),
            static_cast<std::size_t>(header_.frames)};
  }

  [[nodiscard]] std::size_t length_slack() const override { return 0; }

  void select(std::size_t first, std::size_t /*count*/) override {
    if (first > 0 && sf_seek(file_.get(), static_cast<sf_count_t>(first), SEEK_SET) < 0) {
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
  std::filesystem::path path_;
  OpenSndfile file_;
  SF_INFO header_;
};

}  // namespace

std::unique_ptr<Decoder> open_with_sndfile(const std::filesystem::path& file,
                                           std::string& refusal) {
  static std::mutex mutex;  // The cause and the log of a failed open are global state.
  std::unique_lock lock(mutex);
  SF_INFO header{};
  // An absolute path, because libsndfile reads standard input for the name "-".
  OpenSndfile opened(sf_open(std::filesystem::absolute(file).c_str(), SFM_READ, &header), sf_close);
  if (!opened && sf_error(nullptr) != SF_ERR_UNRECOGNISED_FORMAT) {
    refusal = sf_strerror(nullptr);
  }
  if ((opened || !refusal.empty()) && log_reports_truncation(opened.get())) {
    throw InputError(file, std::string(kTruncated));
  }
  lock.unlock();
  const int container = header.format & SF_FORMAT_TYPEMASK;
  if (!opened || (container == SF_FORMAT_FLAC && header.frames == SF_COUNT_MAX)) {
    return nullptr;
  }
  return container == SF_FORMAT_MPEG ||
                 (header.format & SF_FORMAT_SUBMASK) == SF_FORMAT_MPEG_LAYER_III
             ? open_with_mpg123(file)
             : std::make_unique<SndfileDecoder>(file, std::move(opened), header);
}

}  // namespace qpcp
