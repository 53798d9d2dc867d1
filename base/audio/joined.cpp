#include "base/audio/joined.hpp"

#include <algorithm>
#include <fstream>
#include <string>

#include "base/io/bytes.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp::internal {
namespace {

/// FLAC does not state its size, so this looks for its opening: the name, a byte of flags, and the
/// length of the first block.
bool has_second_flac(const fs::path& file) {
  constexpr std::string_view kName = "fLaC";
  constexpr std::string_view kLength{"\0\0\x22", 3};
  constexpr std::size_t kOpening = kName.size() + 1 + kLength.size();
  std::size_t openings = 0;
  std::string bytes;
  read_pieces(file, [&](std::string_view piece) {
    bytes += piece;
    for (std::size_t at = bytes.find(kName);
         at != std::string::npos && at + kOpening <= bytes.size(); at = bytes.find(kName, at + 1)) {
      openings += bytes.compare(at + kName.size() + 1, kLength.size(), kLength) == 0 ? 1 : 0;
    }
    bytes.erase(0, bytes.size() - std::min(bytes.size(), kOpening - 1));
  });
  return openings > 1;
}

/// WAV and AIFF open with a name, the size of what follows, and a type.
bool has_second_form(const fs::path& file) {
  std::ifstream bytes(file, std::ios::binary);
  const auto opening_at = [&](std::streamoff offset) {
    std::string opening(12, '\0');
    bytes.clear();
    bytes.seekg(offset).read(opening.data(), static_cast<std::streamsize>(opening.size()));
    return opening;
  };
  const std::string first = opening_at(0);
  const bool big_endian = first.starts_with("FORM");
  if (!big_endian && !first.starts_with("RIFF")) {
    return false;
  }
  const auto size = static_cast<std::streamoff>(unsigned_of(first.substr(4, 4), big_endian));
  const auto opens_alike = [&](std::streamoff offset) {
    const std::string next = opening_at(offset);
    return next.starts_with(first.substr(0, 4)) && next.ends_with(first.substr(8));
  };
  return opens_alike(8 + size) || opens_alike(8 + size + size % 2);
}

}  // namespace

bool is_joined(const fs::path& file, bool flac) {
  return flac ? has_second_flac(file) : has_second_form(file);
}

}  // namespace qpcp::internal
