#include "qpcp/io/number.hpp"

#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <string>
#if __has_include(<xlocale.h>)  // Where macOS declares uselocale.
#include <xlocale.h>
#endif

namespace qpcp {

#if defined(__cpp_lib_to_chars) && !defined(QPCP_PLAIN_POSIX)

std::optional<double> parse_number(std::string_view text) {
  double value = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
}

#else  // Before version 20, libc++'s from_chars reads only integers.

std::optional<double> parse_number(std::string_view text) {
  if (text.find_first_of("-.0123456789iInN") != 0 || text.find_first_of("xX") != text.npos) {
    return std::nullopt;
  }
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  const std::string terminated(text);
  char* end = nullptr;
  const locale_t own = uselocale(plain);
  errno = 0;
  const double value = std::strtod(terminated.c_str(), &end);
  const bool held = errno != ERANGE || std::fpclassify(value) == FP_SUBNORMAL;
  uselocale(own);
  return held && end == terminated.c_str() + text.size() ? std::optional(value) : std::nullopt;
}

#endif

}  // namespace qpcp
