#include "qpcp/compute/buffer.hpp"

#include <cstdlib>
#include <new>

#include "qpcp/compute/pages.hpp"

namespace qpcp {

void Buffer::Free::operator()(void* memory) const {
  discard_pages(memory, capacity);  // Or each growth would leave a hole that counts as used.
  std::free(memory);
}

void* Buffer::reserve_bytes(std::size_t bytes) {
  constexpr std::size_t kCacheLine = 64;
  if (bytes == 0 || (memory_ && bytes <= memory_.get_deleter().capacity)) {
    return memory_.get();
  }
  const std::size_t alignment = bytes >= kHugePageBytes ? kHugePageBytes : kCacheLine;
  const std::size_t capacity = (bytes + alignment - 1) / alignment * alignment;
  memory_.reset();
  memory_ = {std::aligned_alloc(alignment, capacity), {capacity}};
  if (!memory_) {
    throw std::bad_alloc();
  }
  prefault(memory_.get(), capacity);
  return memory_.get();
}

}  // namespace qpcp
