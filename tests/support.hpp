#pragma once

#include <gmock/gmock.h>
#include <filesystem>
#include <functional>
#include <string>

#include "qpcp/audio/signal.hpp"

namespace qpcp::test {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::Pointwise;

/// A new, empty folder that is removed with its contents.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// A path inside the folder, whose parents exist.
  std::filesystem::path operator/(const std::string& name) const;

 private:
  std::filesystem::path path_;
};

/// The message of the exception that `work` throws; empty if it throws none.
std::string error_of(const std::function<void()>& work);

/// A figure of /proc/self/status, such as "VmHWM:", in bytes.
double process_status_bytes(const std::string& key);

/// Starts VmHWM, the peak of the resident set, anew. False if the kernel cannot, or if the
/// allocator holds on to freed memory.
bool reset_peak_memory();

/// Seeded white noise within ±0.25.
Signal noise(unsigned seed, std::size_t frames, std::size_t channels = 1, int rate = 8000);

Signal tone(double hertz, std::size_t frames, int rate = 8000);

/// The largest difference between samples; infinite if the shapes differ.
double distance(const Signal& a, const Signal& b);

/// Writes a float WAV file.
void save(const std::filesystem::path& file, const Signal& signal);

}  // namespace qpcp::test
