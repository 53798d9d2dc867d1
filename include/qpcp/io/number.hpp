#pragma once

#include <optional>
#include <string_view>

namespace qpcp {

/// The whole of `text` as a decimal number, "inf" or "nan", in any locale. As for std::from_chars,
/// a leading space or plus sign, or a number that no double holds, gives nothing.
std::optional<double> parse_number(std::string_view text);

}  // namespace qpcp
