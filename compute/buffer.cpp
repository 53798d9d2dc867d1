#include "qpcp/compute/buffer.hpp"

#include <sys/mman.h>
#include <new>

namespace qpcp {

void* Buffer::reserve_bytes(std::size_t bytes) {
  constexpr std::size_t kCacheLine = 64;
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  if (bytes <= capacity_) {
    return memory_.get();
  }
  const std::size_t alignment = bytes >= kHugePage ? kHugePage : kCacheLine;
  const std::size_t rounded = (bytes + alignment - 1) / alignment * alignment;
  capacity_ = 0;
  memory_.reset();
  memory_.reset(std::aligned_alloc(alignment, rounded));
  if (!memory_) {
    throw std::bad_alloc();
  }
  capacity_ = rounded;
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) {
    madvise(memory_.get(), rounded, MADV_HUGEPAGE);  // Only advice: failure is harmless.
  }
#endif
  return memory_.get();
}

}  // namespace qpcp
