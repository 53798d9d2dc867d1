#include "datasets/pictures/frame_folder.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>

#include "datasets/pictures/file_kind.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// The name with each number padded to one length, so that bytes sort as numbers do.
std::string natural_key(const std::string& name) {
  constexpr std::size_t kDigits = 32;
  constexpr const char* kNumerals = "0123456789";
  std::string key = lowercase(name);
  for (std::size_t start = key.find_first_of(kNumerals); start != std::string::npos;) {
    const std::size_t digits =
        std::min(key.find_first_not_of(kNumerals, start), key.size()) - start;
    key.insert(start, std::max(digits, kDigits) - digits, '0');
    start = key.find_first_of(kNumerals, start + std::max(digits, kDigits));
  }
  return key;
}

}  // namespace

std::vector<fs::path> list_frames(const fs::path& folder, std::vector<std::string>& notes) {
  std::multimap<std::string, fs::path> in_order;
  std::map<std::string, fs::path> by_stem;
  std::vector<std::string> strays;
  for (const fs::path& file : list_folder(folder)) {
    if (is_folder(file) || !is_picture(file)) {
      strays.push_back(printable(file.filename().string()));
      continue;
    }
    const std::string stem = file.stem().string();
    if (const auto [other, alone] = by_stem.emplace(folded(stem), file); !alone) {
      throw InputError(file, fmt::format("has the name of {}, so their parts would be one file; "
                                         "move or rename one",
                                         printable(other->second.filename().string())));
    }
    in_order.emplace(natural_key(stem), file);
  }
  if (in_order.empty()) {
    throw InputError(folder, "is a folder without pictures" +
                                 (strays.empty() ? "" : "; it holds " + first_few(strays)));
  }
  if (!strays.empty()) {
    notes.push_back("left out what is no picture: " + first_few(strays));
  }
  std::vector<fs::path> files;
  files.reserve(in_order.size());
  for (const auto& [key, file] : in_order) {
    files.push_back(file);
  }
  return files;
}

}  // namespace qpcp
