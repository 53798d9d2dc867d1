#include "qpcp/compute/pages.hpp"

#include <unistd.h>
#include <algorithm>
#include <memory>

#include "base/compute/system.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp {
namespace {

using internal::PageAdvice;

/// Advises on the whole pages of size `page` in the range.
void advise_on_pages(void* memory, std::size_t bytes, std::size_t page, PageAdvice advice) {
  constexpr std::size_t kLeastBytes = std::size_t{1} << 17;  // Less is mostly reused memory.
  if (bytes >= kLeastBytes && std::align(page, page, memory, bytes) != nullptr) {
    internal::advise(memory, bytes / page * page, advice);
  }
}

}  // namespace

void prefault(void* memory, std::size_t bytes) {
  advise_on_pages(memory, bytes, kHugePageBytes, PageAdvice::huge);
  // The kernel clears each page, which is worth sharing among the cores.
  constexpr std::size_t kPiece = 4 * kHugePageBytes;
  parallel_for((bytes + kPiece - 1) / kPiece, [&](std::size_t piece) {
    advise_on_pages(static_cast<char*>(memory) + piece * kPiece,
                    std::min(kPiece, bytes - piece * kPiece), sysconf(_SC_PAGESIZE),
                    PageAdvice::populate);
  });
}

void discard_pages(void* memory, std::size_t bytes) {
  advise_on_pages(memory, bytes, kHugePageBytes, PageAdvice::discard);
}

}  // namespace qpcp
