#pragma once

#include <unistd.h>
#include <cerrno>
#include <string>
#include <string_view>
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

  /// Passes all that is left to `consume`, piece by piece. False if reading fails; `errno` says
  /// why.
  template <typename Consume>
  [[nodiscard]] bool read_to_end(const Consume& consume) const {
    std::string piece(std::size_t{1} << 16, '\0');
    while (const ssize_t count = ::read(number_, piece.data(), piece.size())) {
      if (count > 0) {
        consume(std::string_view(piece.data(), static_cast<std::size_t>(count)));
      } else if (errno != EINTR) {
        return false;
      }
    }
    return true;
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
