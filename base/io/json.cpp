#include "qpcp/io/json.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <limits>
#include <set>
#include <vector>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {

Json parse_json(std::string_view bytes) {
  const std::string text = decode_text(bytes);
  std::vector<std::set<std::string>> open_objects;
  const auto check = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > kMaxJsonDepth) {
      throw InputError(fmt::format("is nested deeper than the limit of {} levels", kMaxJsonDepth));
    }
    if (event == Json::parse_event_t::object_start) {
      open_objects.emplace_back();
    } else if (event == Json::parse_event_t::object_end) {
      open_objects.pop_back();
    } else if (event == Json::parse_event_t::key &&
               !open_objects.back().insert(parsed.get<std::string>()).second) {
      throw InputError(fmt::format("the key {} is given twice", parsed.dump()));
    }
    return true;
  };
  // The parser would take a NUL for the end of the text, and ignore whatever follows.
  if (const std::size_t nul = text.find('\0');
      nul != std::string::npos && text.find_first_not_of('\0', nul) != std::string::npos) {
    throw InputError("is not valid JSON: it holds a NUL byte");
  }
  try {
    return Json::parse(text, check, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();  // "[json.exception.…] cause"
    constexpr std::size_t kMaxShown = 300;
    throw InputError("is not valid JSON: " +
                     printable(message.substr(message.find("] ") + 2, kMaxShown)));
  }
}

Json read_json(const fs::path& file, std::size_t max_bytes) {
  const std::string bytes = read_file(file, max_bytes);
  try {
    return parse_json(bytes);
  } catch (const InputError& error) {
    throw InputError(file, error.what());
  }
}

std::string to_text(const Json& value) {
  return value.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

double number_or_nan(const Json& value) {
  return value.is_null() ? std::numeric_limits<double>::quiet_NaN() : value.get<double>();
}

}  // namespace qpcp
