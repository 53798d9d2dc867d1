#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace qpcp {

namespace fs = std::filesystem;

/// Throws InputError unless `file` is, or links to, a regular file.
void require_regular_file(const fs::path& file);

/// Passes a file's bytes to `consume` piece by piece. Throws InputError.
void read_pieces(const fs::path& file, const std::function<void(std::string_view)>& consume);

/// Throws InputError, also as soon as the file proves longer than `max_bytes`.
std::string read_file(const fs::path& file, std::size_t max_bytes = std::size_t{1} << 30);

/// Creates a folder and its parents. Throws OutputError.
void make_folder(const fs::path& folder);

/// Replaces `file` in one step, once `bytes` are on disk: a reader, or a crash, sees the old
/// contents or the new and never a part. Throws OutputError.
void write_atomically(const fs::path& file, std::string_view bytes);

/// The same for a file that `write` makes by itself, at the temporary path that it is given.
void replace_atomically(const fs::path& file, const std::function<void(const fs::path&)>& write);

/// Removes what killed calls of `write_atomically` left in `folder`. No writer may be active there.
void remove_unfinished_writes(const fs::path& folder);

/// Throws InputError if writing `output` would replace `input`.
void require_distinct(const fs::path& input, const fs::path& output);

/// A folder's entries in byte order, without hidden ones and macOS's litter; empty if there is no
/// such folder. Throws InputError if it cannot be read.
std::vector<fs::path> list_folder(const fs::path& folder);

/// The entry of `folder` whose name is this one once both are `folded`; `folder / name` if there is
/// none.
fs::path child_ignoring_case(const fs::path& folder, std::string_view name);

/// Like fs::is_directory, but false where that would throw.
bool is_folder(const fs::path& path);

}  // namespace qpcp
