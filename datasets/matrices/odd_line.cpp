#include "datasets/matrices/odd_line.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

namespace qpcp {
namespace {

using Line = std::vector<double>;

/// Whether each number and the next are so related; never if one is NaN.
template <typename Relation>
bool always(const Line& line, const Relation& holds) {
  return std::adjacent_find(line.begin(), line.end(), std::not_fn(holds)) == line.end();
}

bool is_ordered(const Line& line) {
  return always(line, std::less()) || always(line, std::greater());
}

}  // namespace

FirstLine::FirstLine(std::size_t lines, std::size_t length,
                     const std::function<double(std::size_t, std::size_t)>& at) {
  constexpr std::size_t kLeastCount = 3;  // Fewer numbers may count upwards by chance,
  constexpr std::size_t kLeastOrder = 8;  // or be in order, or apart from as few others.
  constexpr std::size_t kMostOthers = 64;
  if (length < kLeastCount) {
    return;
  }
  const auto read = [&](std::size_t line) {
    Line values(length);
    std::ranges::generate(values,
                          [&, place = std::size_t{0}]() mutable { return at(line, place++); });
    return values;
  };
  const Line first = read(0);
  counts = always(first, [](double a, double b) { return b == a + 1; });
  ordered = is_ordered(first);
  like_ids = std::ranges::all_of(first, [](double value) { return value == std::round(value); }) &&
             std::set(first.begin(), first.end()).size() == length;

  const std::size_t others = std::min(lines - 1, kMostOthers);
  Line least(length, HUGE_VAL);
  Line most(length, -HUGE_VAL);
  std::size_t in_order = 0;
  for (std::size_t other = 0; other < others; ++other) {
    const Line line = read(1 + other * (lines - 1) / others);
    in_order += is_ordered(line) ? 1 : 0;
    std::ranges::transform(least, line, least.begin(),
                           [](double a, double b) { return std::fmin(a, b); });
    std::ranges::transform(most, line, most.begin(),
                           [](double a, double b) { return std::fmax(a, b); });
  }
  alone_in_order = length >= kLeastOrder && 2 * in_order < others;
  std::size_t apart = 0;
  for (std::size_t place = 0; place < length; ++place) {
    const double margin =
        most[place] - least[place];  // In a table of low rank, some line is the highest.
    apart +=
        first[place] < least[place] - margin / 2 || first[place] > most[place] + margin / 2 ? 1 : 0;
  }
  outside = others * length >= kLeastOrder * kLeastCount && others > 1 && 10 * apart >= 9 * length;
}

}  // namespace qpcp
