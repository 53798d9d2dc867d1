#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace qpcp {

/// Something that the user supplied cannot be used. The message names it and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const std::filesystem::path& file, const std::string& cause)
      : std::runtime_error(file.string() + ": " + cause) {}
};

/// A file could not be written. Whatever had its name before is intact.
class OutputError : public std::runtime_error {
 public:
  OutputError(const std::filesystem::path& file, const std::string& cause)
      : std::runtime_error("cannot write " + file.string() + ": " + cause) {}
};

}  // namespace qpcp
