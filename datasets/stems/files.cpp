#include "datasets/stems/files.hpp"

#include <fmt/format.h>
#include <numeric>

#include "qpcp/io/text.hpp"
#include "qpcp/stems/song_folder.hpp"

namespace qpcp {

Files joined(const Files& a, const Files& b) {
  Files both;
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

Files without(const Files& a, const Files& b) {
  return those(a, [&](std::size_t file) { return !contains(b, file); });
}

Files first_files(std::size_t count) {
  Files files(count);
  std::iota(files.begin(), files.end(), 0);
  return files;
}

Sum plain_sum(const Files& files, std::size_t offset) {
  Sum sum;
  for (const std::size_t file : files) {
    sum[file + offset] = 1;
  }
  return sum;
}

std::vector<Sum> each_of(const Files& files) {
  std::vector<Sum> sums(files.size());
  std::ranges::transform(files, sums.begin(), [](std::size_t file) { return Sum{{file, 1}}; });
  return sums;
}

Files terms_of(const Sum& sum, double sign) {
  Files files;
  for (const auto& [file, gain] : sum) {
    if (gain * sign > 0) {
      files.push_back(file);
    }
  }
  return files;
}

std::string short_name(const SongFile& file) {
  const std::filesystem::path& path = file.source.file;
  if (file.signal != nullptr) {
    return path;
  }
  if (song_name(path) != path) {
    return fmt::format("stream {} ({})", file.source.stream, file.name);
  }
  return (file.in_stem_folder ? file.name + '/' : "") + printable(path.filename().string()) +
         (file.right ? " & " + printable(file.right->file.filename().string()) : "");
}

std::string describe(const std::vector<Stem>& files, const Files& chosen) {
  std::vector<std::string> names;
  Files wholes_first = chosen;
  std::stable_partition(wholes_first.begin(), wholes_first.end(),
                        [&](std::size_t f) { return files[f].part == Part::accompaniment; });
  for (const std::size_t index : wholes_first) {
    const Stem& file = files[index];
    const auto count = std::ranges::count_if(chosen, [&](std::size_t other) {
      return files[other].in_stem_folder && files[other].name == file.name;
    });
    const std::string name =
        count > 1 ? fmt::format("{}/ ({} files)", file.name, count) : short_name(file);
    if (names.empty() || names.back() != name) {
      names.push_back(name);
    }
  }
  const std::string last = names.empty() ? "" : names.back();
  return names.size() < 2 ? last : join({names.begin(), names.end() - 1}, ", ") + " and " + last;
}

std::string formula(const std::vector<Stem>& files, const Sum& sum, bool paths) {
  std::string text;
  for (const double sign : {1, -1}) {
    for (const std::size_t index : terms_of(sum, sign)) {
      const Stem& file = files[index];
      const std::filesystem::path& path = file.source.file;
      text += sign < 0 ? " - " : (text.empty() ? "" : " + ");
      text += paths ? path.string() + (song_name(path) != path ? ' ' + short_name(file) : "") +
                          (file.right ? " & " + file.right->file.string() : "")
                    : short_name(file);
    }
  }
  return text;
}

}  // namespace qpcp
