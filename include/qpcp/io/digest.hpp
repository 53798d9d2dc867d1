#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace qpcp {

/// Lower-case hexadecimal, as `sha256sum` prints it.
std::string sha256(std::string_view bytes);

/// Throws InputError if the file cannot be read.
std::string sha256_of_file(const std::filesystem::path& file);

std::string base64(std::string_view bytes);

/// The version of the library behind these functions.
std::string digest_library();

}  // namespace qpcp
