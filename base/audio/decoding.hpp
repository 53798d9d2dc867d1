#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "qpcp/audio/decoder.hpp"
#include "qpcp/audio/ogg.hpp"
#include "qpcp/audio/signal.hpp"

namespace qpcp::internal {

/// One audio stream of a file, or of one link of an Ogg file.
struct StreamAddress {
  std::filesystem::path file;
  int stream = 0;
  std::optional<OggLink> link{};
  bool by_default = false;  ///< The container's default stream goes before `stream`.
};

/// The address within the first of the file's links, if it has any.
inline StreamAddress first_link(StreamAddress address, const std::vector<OggLink>& links) {
  if (!links.empty()) {
    address.link = links[0];
  }
  return address;
}

/// As `open_with_sndfile` and `open_with_ffmpeg`.
std::unique_ptr<Decoder> open_sndfile_stream(const StreamAddress& address, std::string& refusal);
std::unique_ptr<Decoder> open_ffmpeg_stream(const StreamAddress& address);

/// With libsndfile if it can, and otherwise with FFmpeg. Refuses a stream that is past the limits
/// on rate and channels.
std::unique_ptr<Decoder> open_stream(const StreamAddress& address);

/// Plays the links in turn, at the highest rate and with the most channels that any has.
std::unique_ptr<Decoder> open_chain(const StreamAddress& address,
                                    const std::vector<OggLink>& links);

/// Selects and reads frames, of which the decoder's slack may be lacking. Refuses samples that are
/// not finite.
Signal decode_frames(Decoder& decoder, const std::filesystem::path& file, std::size_t first,
                     std::size_t count);

}  // namespace qpcp::internal
