#include "qpcp/audio/ogg.hpp"

#include <ogg/ogg.h>
#include <algorithm>
#include <fstream>
#include <memory>
#include <new>

#include "qpcp/audio/decoder.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {
namespace {

/// Some taggers put an ID3 tag before the first page.
bool may_be_ogg(const fs::path& file) {
  std::string start(4, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start == "OggS" || (start.starts_with("ID3") && file.extension() != ".mp3");
}

/// Calls `visit(page, its offset)` for each page that is whole and undamaged.
template <typename Visit>
void for_each_page(const fs::path& file, const Visit& visit) {
  ogg_sync_state state;
  ogg_sync_init(&state);
  const std::unique_ptr<ogg_sync_state, int (*)(ogg_sync_state*)> sync(&state, ogg_sync_clear);
  std::int64_t offset = 0;
  read_pieces(file, [&](std::string_view piece) {
    char* buffer = ogg_sync_buffer(sync.get(), std::ssize(piece));
    if (buffer == nullptr) {
      throw std::bad_alloc();
    }
    std::copy(piece.begin(), piece.end(), buffer);
    ogg_sync_wrote(sync.get(), std::ssize(piece));
    ogg_page page;
    while (const long bytes = ogg_sync_pageseek(sync.get(), &page)) {
      if (bytes > 0) {  // Otherwise it skipped bytes that begin no page.
        visit(page, offset);
      }
      offset += std::abs(bytes);
    }
  });
}

/// Of Opus's channel mapping families (RFC 7845, 5.1.1), only 0 and 1 name speakers.
bool declares_no_speakers(const ogg_page& page) {
  constexpr std::size_t kFamilyAt = 18;
  const std::string_view body(reinterpret_cast<const char*>(page.body), page.body_len);
  return body.starts_with("OpusHead") && body.size() > kFamilyAt && page.body[kFamilyAt] > 1;
}

}  // namespace

std::vector<OggLink> ogg_links(const fs::path& file) {
  std::vector<OggLink> links;
  if (!may_be_ogg(file)) {
    return links;
  }
  bool opening = false;  // A link begins with the first page of each of its streams.
  bool closed = true;
  const auto require_closed = [&] {
    if (!closed) {
      throw InputError(file, std::string(kTruncated));
    }
  };
  for_each_page(file, [&](const ogg_page& page, std::int64_t offset) {
    const bool first = ogg_page_bos(&page) != 0;
    if (links.empty() || (first && !opening)) {
      require_closed();
      links.push_back({.begin = offset});
    }
    links.back().end = offset + page.header_len + page.body_len;
    links.back().speakers = links.back().speakers && !(first && declares_no_speakers(page));
    opening = first;
    closed = ogg_page_eos(&page) != 0;
  });
  require_closed();
  return links;
}

void require_whole_ogg(const fs::path& file) {
  if (ogg_links(file).empty()) {
    throw InputError(file, std::string(kTruncated));
  }
}

}  // namespace qpcp
