#pragma once

#include <string>
#include <string_view>

#include "qpcp/io/text.hpp"

namespace qpcp {

/// Makes text safe inside HTML or SVG elements and quoted attributes.
inline std::string escape_markup(std::string_view text) {
  return replace_characters(
      text, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&#39;"}});
}

}  // namespace qpcp
