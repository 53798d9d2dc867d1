#pragma once

#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

// Reads the small text files of /proc and /sys, any of which may be absent.

namespace qpcp::internal {

inline constexpr double kUnlimited = std::numeric_limits<double>::infinity();

/// The number after the word `key`, or with no key the one that begins the file.
inline std::optional<double> number_in(const std::filesystem::path& file,
                                       std::string_view key = {}) {
  std::ifstream words(file);
  for (std::string word; word != key && words >> word;) {
  }
  double number = 0;
  return words >> number ? std::optional(number) : std::nullopt;
}

}  // namespace qpcp::internal
