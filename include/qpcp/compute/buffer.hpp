#pragma once

#include <cstddef>
#include <memory>

namespace qpcp {

/// Uninitialised, cache-line aligned memory that only grows, for loops that must not allocate.
class Buffer {
 public:
  /// Returns room for `count` values. Growing discards the contents.
  template <typename T>
  T* reserve(std::size_t count) {
    return static_cast<T*>(reserve_bytes(count * sizeof(T)));
  }

 private:
  struct Free {
    void operator()(void* memory) const;
    std::size_t capacity;
  };

  void* reserve_bytes(std::size_t bytes);

  std::unique_ptr<void, Free> memory_{nullptr, {0}};
};

}  // namespace qpcp
