#pragma once

#include <cstddef>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace qpcp {

using Json = nlohmann::json;

inline constexpr int kMaxJsonDepth = 16;

/// Parses JSON as people save it: any Unicode encoding, any line ending, // and /* */ comments.
/// Throws InputError for bad syntax, a key given twice and nesting past `kMaxJsonDepth`.
Json parse_json(std::string_view bytes);

/// `parse_json` on a file, whose name then starts each error.
Json read_json(const std::filesystem::path& file, std::size_t max_bytes = std::size_t{1} << 28);

/// Indented text that ends in a newline. NaN becomes null.
std::string to_text(const Json& value);

/// The number, or NaN for null.
double number_or_nan(const Json& value);

}  // namespace qpcp
