#include "cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <algorithm>
#include <cmath>
#include <iostream>

namespace qpcp::cli {
namespace {

constexpr std::string_view kClearLine = "\r\033[K";

}  // namespace

void say(std::string_view line) {
  std::cerr << fmt::format("{}\n", line);
}

void say_each(std::string_view kind, const std::vector<std::string>& lines) {
  for (const std::string& line : lines) {
    say(fmt::format("{}: {}", kind, line));
  }
}

std::string format_duration(double seconds) {
  const long whole = std::lround(seconds);
  if (whole < 60) {
    return fmt::format("{} s", whole);
  }
  return whole < 3600 ? fmt::format("{} min {:02} s", whole / 60, whole % 60)
                      : fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

ProgressBar::ProgressBar() : terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (terminal_) {
    std::cerr << kClearLine;
  }
}

void ProgressBar::update(double share, const std::string& status) {
  constexpr std::size_t kWidth = 30;
  const double elapsed = watch_.seconds();
  if (elapsed < next_draw_ || (share <= 0 && status.empty())) {
    return;
  }
  next_draw_ = elapsed + (terminal_ ? 0.1 : std::clamp(elapsed / 4, 5.0, 300.0));
  share = std::clamp(share, 0.0, 1.0);
  const auto time_left = [&] {
    const bool settled = share > 0.02 || elapsed > 20;  // The first estimates are wild.
    return fmt::format("{:3.0f}%, {}", 100 * share,
                       settled ? format_duration(elapsed * (1 - share) / share) + " left"
                               : "estimating time left");
  };
  const std::string line =
      fmt::format("[{:<{}}] {}", std::string(static_cast<std::size_t>(share * kWidth), '#'), kWidth,
                  status.empty() ? time_left() : status);
  std::cerr << (terminal_ ? std::string(kClearLine) + line : line + '\n');
}

}  // namespace qpcp::cli
