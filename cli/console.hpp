#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "qpcp/compute/stopwatch.hpp"

// Results go to standard output; everything here goes to standard error.

namespace qpcp::cli {

inline constexpr int kExitDone = 0;
inline constexpr int kExitSomeFailed = 1;
inline constexpr int kExitBadInput = 2;

void say(std::string_view line);

/// Prints "KIND: LINE" for each line.
void say_each(std::string_view kind, const std::vector<std::string>& lines);

/// "42 s", "3 min 05 s", "2 h 10 min".
std::string format_duration(double seconds);

/// A bar with the time left: redrawn in place on a terminal, and an occasional line in a log.
class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// `share` is from 0 to 1. A `status` stands in for the time left, where that cannot be told.
  void update(double share, const std::string& status = {});

 private:
  bool terminal_;
  Stopwatch watch_;
  double next_draw_ = 0;
};

}  // namespace qpcp::cli
