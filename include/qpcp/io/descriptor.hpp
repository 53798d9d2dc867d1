#pragma once

#include <unistd.h>
#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

namespace qpcp {

/// Owns a POSIX file descriptor, or −1.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) {
      ::close(number_);
    }
  }

  [[nodiscard]] int number() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

/// The text of `errno`.
inline std::string last_system_error() {
  return std::generic_category().message(errno);
}

}  // namespace qpcp
