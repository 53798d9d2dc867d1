#include "qpcp/compute/pages.hpp"

#include <sys/mman.h>
#include <unistd.h>
#include <memory>

namespace qpcp {
namespace {

/// Advises on the whole pages of size `page` in the range. A kernel may refuse, which is harmless.
void advise_on_pages(void* memory, std::size_t bytes, std::size_t page, int advice) {
  constexpr std::size_t kLeastBytes = std::size_t{1} << 17;  // Less is mostly reused memory.
  if (bytes >= kLeastBytes && std::align(page, page, memory, bytes) != nullptr) {
    madvise(memory, bytes / page * page, advice);
  }
}

}  // namespace

void prefault(void* memory, std::size_t bytes) {
  advise_on_pages(memory, bytes, kHugePageBytes, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
  advise_on_pages(memory, bytes, getpagesize(), MADV_POPULATE_WRITE);
#endif
}

void discard_pages(void* memory, std::size_t bytes) {
  advise_on_pages(memory, bytes, kHugePageBytes, MADV_DONTNEED);
}

}  // namespace qpcp
