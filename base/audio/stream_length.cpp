#include "base/audio/stream_length.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "base/audio/ffmpeg.hpp"

namespace qpcp::internal {
namespace {

/// A shorter stream is decoded in less time than it takes to start FFmpeg once more.
constexpr double kLongStreamSeconds = 30;
constexpr double kEndSeconds = 6;
/// Matroska rounds timestamps to this.
constexpr double kTickSeconds = 1e-3;

/// What a decoder makes of one packet.
struct DecodedBlock {
  double seconds;
  std::int64_t samples;
};
using Blocks = std::span<const DecodedBlock>;

double timestamp_of(const Json& entry) {
  return std::stod(entry.value("pts_time", "nan"));
}

std::vector<DecodedBlock> decoded_blocks(const StreamAddress& address,
                                         const std::string& intervals) {
  std::vector<DecodedBlock> blocks;
  for (const Json& frame :
       ffprobe(address, "frame=pts_time,nb_samples", intervals).value("frames", Json())) {
    blocks.push_back({timestamp_of(frame), frame.value("nb_samples", 0)});
  }
  return blocks;
}

std::int64_t samples_in(Blocks blocks) {
  return std::accumulate(blocks.begin(), blocks.end(), std::int64_t{0},
                         [](std::int64_t sum, const auto& block) { return sum + block.samples; });
}

/// When consecutive blocks begin, in samples. The mean is finer than any one timestamp.
double start_of(Blocks blocks, int rate) {
  double sum = 0;
  std::int64_t before = 0;
  for (const DecodedBlock& block : blocks) {
    sum += block.seconds * rate - static_cast<double>(before);
    before += block.samples;
  }
  return sum / static_cast<double>(blocks.size());
}

/// The samples from the start of `head` to that of `tail`. They are a sum of block sizes, so the
/// timestamps need only tell which multiple of the sizes' greatest common divisor it is.
std::optional<std::int64_t> samples_between(Blocks head, Blocks tail, int rate,
                                            double longest_step) {
  std::int64_t unit = 0;
  std::int64_t largest = 0;
  for (const Blocks blocks : {head, tail}) {
    for (const DecodedBlock& block : blocks) {
      unit = std::gcd(unit, block.samples);
      largest = std::max(largest, block.samples);
    }
  }
  const double tick = kTickSeconds * rate;
  if (unit == 0 || longest_step * rate > static_cast<double>(largest) + 1.5 * tick) {
    return std::nullopt;  // A gap, as in a recorded stream.
  }
  const auto step = static_cast<double>(unit);
  const double rough = start_of(tail, rate) - start_of(head, rate);
  if (step > tick && std::abs(std::remainder(rough, step)) <= std::min(tick, step / 4)) {
    return std::llround(rough / step) * unit;
  }
  return std::nullopt;
}

std::optional<std::int64_t> length_from_ends(const StreamAddress& address, int rate) {
  // Listing packets decodes nothing, and finds a cut or a gap.
  double end = NAN;
  double longest_step = 0;
  for (const Json& packet : ffprobe(address, "packet=pts_time").value("packets", Json())) {
    const double seconds = timestamp_of(packet);
    longest_step = std::fmax(longest_step, std::abs(seconds - end));
    end = seconds;
  }
  if (!(end > kLongStreamSeconds)) {
    return std::nullopt;
  }
  const std::vector<DecodedBlock> blocks =
      decoded_blocks(address, fmt::format("%+{},{:.3f}%", kEndSeconds, end - kEndSeconds));
  const auto jump = std::adjacent_find(blocks.begin(), blocks.end(), [](auto a, auto b) {
    return b.seconds - a.seconds > kEndSeconds;
  });
  // Decoders trim the blocks at both ends of the stream, and need some to settle after a seek.
  constexpr std::ptrdiff_t kUnsteady = 3;
  if (jump - blocks.begin() < 2 * kUnsteady || blocks.end() - jump < 3 * kUnsteady) {
    return std::nullopt;
  }
  const Blocks head(blocks.begin() + kUnsteady, jump);
  const Blocks tail(jump + kUnsteady, blocks.end() - kUnsteady);
  const std::optional<std::int64_t> between = samples_between(head, tail, rate, longest_step);
  if (!between) {
    return std::nullopt;
  }
  return samples_in(Blocks(blocks).first(kUnsteady)) + *between +
         samples_in({jump + kUnsteady, blocks.end()});
}

}  // namespace

std::size_t stream_length(const StreamAddress& address, int rate, double stated_seconds) {
  const std::optional<std::int64_t> length =
      stated_seconds > kLongStreamSeconds ? length_from_ends(address, rate) : std::nullopt;
  return static_cast<std::size_t>(length ? *length : samples_in(decoded_blocks(address, "%")));
}

}  // namespace qpcp::internal
