#include "runner/store/messages.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// A message may quote several lines of a program's output; they are indented.
std::string printable_lines(std::string_view text) {
  const std::size_t end = text.find('\n');
  return printable(text.substr(0, end)) +
         (end == std::string_view::npos ? "" : "\n    " + printable_lines(text.substr(end + 1)));
}

std::string message_line(std::string_view subject, const std::vector<std::string>& about,
                         std::size_t variants, const std::string& message) {
  return fmt::format("{}{}: {}", subject,
                     about.size() == variants ? "" : " (" + join(about, "; ") + ")",
                     printable_lines(message));
}

}  // namespace

void Messages::add(const std::string& clip, const std::string& variant,
                   const std::string& message) {
  if (std::vector<std::string>& about = said_[clip][message];
      about.empty() || about.back() != variant) {
    about.push_back(variant);
  }
}

std::vector<std::string> Messages::by_clip(std::size_t variants) const {
  std::vector<std::string> lines;
  for (const auto& [clip, messages] : said_) {
    for (const auto& [message, about] : messages) {
      lines.push_back(message_line(clip, about, variants, message));
    }
  }
  return lines;
}

std::vector<std::string> Messages::condensed(std::size_t variants, std::size_t clips) const {
  if (clips < 2 || said_.size() < clips) {
    return by_clip(variants);
  }
  std::vector<std::string> lines;
  Messages rest = *this;
  for (const auto& first : said_.begin()->second) {
    const auto shares_it = [&](const auto& clip) {
      return std::ranges::count(clip.second, first) == 1;
    };
    if (std::ranges::all_of(said_, shares_it)) {
      lines.push_back(message_line("every clip", first.second, variants, first.first));
      for (auto& [clip, messages] : rest.said_) {
        messages.erase(first.first);
      }
    }
  }
  std::ranges::move(rest.by_clip(variants), std::back_inserter(lines));
  return lines;
}

}  // namespace qpcp
