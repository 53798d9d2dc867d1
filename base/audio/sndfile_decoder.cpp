#include <fmt/format.h>
#include <sndfile.h>
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <sstream>
#include <string>

#include "base/audio/channel_order.hpp"
#include "base/audio/decoding.hpp"
#include "base/audio/joined.hpp"
#include "base/io/bytes.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp {
namespace {

struct ByteRange {
  std::int64_t begin;
  std::int64_t end;
};

using OpenSndfile = std::unique_ptr<SNDFILE, int (*)(SNDFILE*)>;

/// Programs that write to a pipe cannot know the length, and state about 2 or 4 GiB instead.
bool is_placeholder(std::uint64_t bytes) {
  constexpr std::uint64_t kTwoGibibytes = std::uint64_t{1} << 31;
  return bytes % kTwoGibibytes >= kTwoGibibytes - (1 << 24) - 1;
}

/// The bytes of a WAV file's samples, if its header was written before them and never finished.
std::optional<ByteRange> samples_of_unstated_length(const std::filesystem::path& file) {
  std::string head(1 << 12, '\0');
  std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head));
  const std::size_t data = head.find("data");
  if (!head.starts_with("RIFF") || data > head.size() - 8) {
    return std::nullopt;
  }
  const auto size_after = [&](std::size_t name) {
    return static_cast<std::int64_t>(unsigned_of(head.substr(name + 4, 4), /*big_endian=*/false));
  };
  const auto begin = static_cast<std::int64_t>(data + 8);
  const auto end = static_cast<std::int64_t>(std::filesystem::file_size(file));
  const std::int64_t stated = size_after(data);
  const bool unstated =
      stated == 0 ? size_after(0) + 8 != end : is_placeholder(stated) && stated > end;
  return unstated && begin < end ? std::optional(ByteRange{begin, end}) : std::nullopt;
}

/// libsndfile opens a file that lacks its end without an error, and says so only in its log.
/// Null stands for the last file that it failed to open.
bool log_reports_truncation(SNDFILE* file) {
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
      if (stated > found + 1 && !is_placeholder(stated)) {
        return true;
      }
    }
  }
  return false;
}

/// Shows libsndfile some of a file, such as one link of an Ogg file, as if it were the whole.
class ByteWindow {
 public:
  ByteWindow(const std::filesystem::path& file, const ByteRange& range)
      : bytes_(file, std::ios::binary), range_(range) {}

  SNDFILE* open(SF_INFO& header) {
    SF_VIRTUAL_IO io{length, seek, read, nullptr, tell};
    return sf_open_virtual(&io, SFM_READ, &header, this);
  }

 private:
  static ByteWindow& from(void* self) { return *static_cast<ByteWindow*>(self); }

  static sf_count_t length(void* self) { return from(self).range_.end - from(self).range_.begin; }

  static sf_count_t tell(void* self) { return from(self).position_; }

  static sf_count_t seek(sf_count_t offset, int whence, void* self) {
    const std::array origins{sf_count_t{0}, tell(self), length(self)};  // Set, current, end.
    return from(self).position_ = origins.at(whence) + offset;
  }

  static sf_count_t read(void* data, sf_count_t count, void* self) {
    ByteWindow& window = from(self);
    window.bytes_.seekg(window.range_.begin + tell(self));
    window.bytes_.read(static_cast<char*>(data),
                       std::max<sf_count_t>(0, std::min(count, length(self) - tell(self))));
    window.position_ += window.bytes_.gcount();
    return window.bytes_.gcount();
  }

  std::ifstream bytes_;
  ByteRange range_;
  sf_count_t position_ = 0;
};

class SndfileDecoder final : public Decoder {
 public:
  SndfileDecoder(const internal::StreamAddress& address, std::unique_ptr<ByteWindow> window,
                 OpenSndfile file, const SF_INFO& header, std::vector<std::string> notes)
      : path_(address.file),
        window_(std::move(window)),
        file_(std::move(file)),
        header_(header),
        notes_(std::move(notes)) {
    if (header_.frames == SF_COUNT_MAX) {
      throw InputError(path_, std::string(kTruncated));
    }
    if (!address.link || address.link->speakers) {
      order_ = internal::wav_order(file_.get(), header_);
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
    const auto frames = static_cast<std::size_t>(
        sf_readf_double(file_.get(), interleaved.data(),
                        static_cast<sf_count_t>(interleaved.size()) / header_.channels));
    std::vector<double> stored(order_.size());
    for (std::size_t at = 0; at < frames * order_.size(); at += order_.size()) {
      std::copy_n(&interleaved[at], order_.size(), stored.begin());
      for (std::size_t channel = 0; channel < order_.size(); ++channel) {
        interleaved[at + channel] = stored[order_[channel]];
      }
    }
    return frames;
  }

  [[nodiscard]] std::vector<std::string> notes() const override { return notes_; }

 private:
  std::filesystem::path path_;
  std::unique_ptr<ByteWindow> window_;
  OpenSndfile file_;
  SF_INFO header_;
  std::vector<std::string> notes_;
  internal::ChannelOrder order_;
};

}  // namespace

std::unique_ptr<Decoder> internal::open_sndfile_stream(const StreamAddress& address,
                                                       std::string& refusal) {
  const std::filesystem::path& file = address.file;
  auto window = address.link ? std::make_unique<ByteWindow>(
                                   file, ByteRange{address.link->begin, address.link->end})
                             : nullptr;
  static std::mutex mutex;  // The cause and the log of a failed open are global state.
  std::unique_lock lock(mutex);
  SF_INFO header{};
  // An absolute path, because libsndfile reads standard input for the name "-".
  OpenSndfile opened(window ? window->open(header)
                            : sf_open(std::filesystem::absolute(file).c_str(), SFM_READ, &header),
                     sf_close);
  if (!opened && sf_error(nullptr) != SF_ERR_UNRECOGNISED_FORMAT) {
    refusal = sf_strerror(nullptr);
  }
  if ((opened || !refusal.empty()) && log_reports_truncation(opened.get())) {
    throw InputError(file, std::string(kTruncated));
  }
  lock.unlock();
  const int container = header.format & SF_FORMAT_TYPEMASK;
  if (is_joined(file, container == SF_FORMAT_FLAC)) {
    throw InputError(file,
                     "is several files joined byte by byte, of which only the first could be read; "
                     "join them with sox or ffmpeg");
  }
  if (!opened || (container == SF_FORMAT_FLAC && header.frames == SF_COUNT_MAX)) {
    return nullptr;
  }
  if (container == SF_FORMAT_MPEG ||
      (header.format & SF_FORMAT_SUBMASK) == SF_FORMAT_MPEG_LAYER_III) {
    return open_with_mpg123(file);
  }
  std::vector<std::string> notes;
  if (const std::optional<ByteRange> samples = samples_of_unstated_length(file)) {
    notes.push_back(file.string() + ": its header states no length, so it was read to its end");
    if (header.frames ==
        0) {  // libsndfile believed the header, so it gets the samples without one.
      header.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (header.format & SF_FORMAT_SUBMASK);
      window = std::make_unique<ByteWindow>(file, *samples);
      lock.lock();
      opened.reset(window->open(header));
    }
    if (!opened) {
      throw InputError(file, "has a header that states no length, and a codec that needs one");
    }
  }
  return std::make_unique<SndfileDecoder>(address, std::move(window), std::move(opened), header,
                                          notes);
}

std::unique_ptr<Decoder> open_with_sndfile(const std::filesystem::path& file,
                                           std::string& refusal) {
  return internal::open_sndfile_stream(internal::first_link({file}, ogg_links(file)), refusal);
}

}  // namespace qpcp
