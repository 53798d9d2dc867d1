#include <fmt/format.h>
#include <algorithm>

#include "base/audio/decoding.hpp"
#include "qpcp/audio/resample.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp::internal {
namespace {

class ChainDecoder final : public Decoder {
 public:
  ChainDecoder(StreamAddress address, const std::vector<OggLink>& links) : file_(address.file) {
    for (const OggLink& link : links) {
      address.link = link;
      const AudioInfo info = open_stream(address)->info();
      if (info.frames > 0) {
        links_.push_back({address, info});
        info_.rate = std::max(info_.rate, info.rate);
        info_.channels = std::max(info_.channels, info.channels);
      }
    }
    for (const Link& link : links_) {
      if (link.info.channels != 1 && link.info.channels != info_.channels) {
        throw InputError(file_, fmt::format("is a chained Ogg file with links of {} and of {} "
                                            "channels; split it, or mix them to one layout",
                                            link.info.channels, info_.channels));
      }
      info_.frames += length_of(link);
    }
  }

  [[nodiscard]] AudioInfo info() const override { return info_; }

  [[nodiscard]] std::size_t length_slack() const override { return 0; }

  [[nodiscard]] std::vector<std::string> notes() const override {
    const auto converted = std::count_if(links_.begin(), links_.end(), [&](const Link& link) {
      return link.info.rate != info_.rate || link.info.channels != info_.channels;
    });
    if (converted == 0) {
      return {};
    }
    return {fmt::format("{}: converted {} of its {} chained links to {} at {} Hz", file_.string(),
                        converted, links_.size(), counted(info_.channels, "channel"), info_.rate)};
  }

  void select(std::size_t first, std::size_t count) override {
    for (; next_ < links_.size() && first >= length_of(links_[next_]); ++next_) {
      first -= length_of(links_[next_]);
    }
    skip_ = first;
    wanted_ = count;
  }

  std::size_t read(std::span<double> interleaved) override {
    if (position_ == piece_.frames() && wanted_ > 0 && next_ < links_.size()) {
      load(links_[next_++]);
    }
    const std::size_t channels = info_.channels;
    const std::size_t frames = std::min(interleaved.size() / channels, piece_.frames() - position_);
    for (std::size_t i = 0; i < frames * channels; ++i) {
      interleaved[i] = piece_.channels[i % channels][position_ + i / channels];
    }
    position_ += frames;
    return frames;
  }

 private:
  struct Link {
    StreamAddress address;
    AudioInfo info;
  };

  /// In frames at the chain's rate.
  [[nodiscard]] std::size_t length_of(const Link& link) const {
    return (link.info.frames * info_.rate + link.info.rate - 1) / link.info.rate;
  }

  /// Decodes what is wanted of the link, and more for the resampler's filter: whole seconds, since
  /// they begin on a sample at any rate.
  void load(const Link& link) {
    const std::size_t end = std::min(length_of(link), skip_ + wanted_);
    const std::size_t from_second = std::max<std::size_t>(skip_ / info_.rate, 1) - 1;
    const std::size_t first = from_second * link.info.rate;
    const std::size_t last = std::min(link.info.frames, (end / info_.rate + 2) * link.info.rate);
    Signal decoded = decode_frames(*open_stream(link.address), file_, first, last - first);
    piece_ = with_channels(resample(std::move(decoded), info_.rate), info_.channels);
    set_length(piece_, end - from_second * info_.rate);
    position_ = skip_ - from_second * info_.rate;
    wanted_ -= end - skip_;
    skip_ = 0;
  }

  std::filesystem::path file_;
  std::vector<Link> links_;
  AudioInfo info_;
  std::size_t next_ = 0;    ///< The link to load next,
  std::size_t skip_ = 0;    ///< its frames to pass over,
  std::size_t wanted_ = 0;  ///< and the frames that remain to be loaded.
  Signal piece_;
  std::size_t position_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_chain(const StreamAddress& address,
                                    const std::vector<OggLink>& links) {
  return std::make_unique<ChainDecoder>(address, links);
}

}  // namespace qpcp::internal
