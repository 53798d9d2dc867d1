#include "qpcp/audio/ogg.hpp"

#include <ogg/ogg.h>
#include <algorithm>
#include <fstream>
#include <memory>
#include <new>

#include "qpcp/audio/decoder.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp {

void require_whole_ogg(const std::filesystem::path& file) {
  constexpr std::streamoff kTailBytes = 1 << 17;  // The longest page, and as much again of tags.
  ogg_sync_state state;
  ogg_sync_init(&state);
  const std::unique_ptr<ogg_sync_state, int (*)(ogg_sync_state*)> sync(&state, ogg_sync_clear);
  char* tail = ogg_sync_buffer(sync.get(), kTailBytes);
  if (tail == nullptr) {
    throw std::bad_alloc();
  }
  std::ifstream stream(file, std::ios::binary | std::ios::ate);
  stream.seekg(std::max<std::streamoff>(0, stream.tellg() - kTailBytes));
  ogg_sync_wrote(sync.get(), stream.read(tail, kTailBytes).gcount());

  bool closed = false;
  ogg_page page;
  while (const long page_bytes = ogg_sync_pageseek(sync.get(), &page)) {
    if (page_bytes > 0) {  // Otherwise it skipped bytes that begin no page.
      closed = ogg_page_eos(&page) != 0;
    }
  }
  if (!closed) {
    throw InputError(file, std::string(kTruncated));
  }
}

}  // namespace qpcp
