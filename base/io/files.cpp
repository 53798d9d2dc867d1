#include "qpcp/io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <algorithm>
#include <random>

#include "qpcp/io/descriptor.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr std::string_view kUnfinishedPrefix = ".qpcp-unfinished-";

bool write_all(const Descriptor& file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(file.number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      return false;
    }
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
  return true;
}

}  // namespace

void require_regular_file(const fs::path& file) {
  std::error_code error;
  const fs::file_status status = fs::status(file, error);
  if (error) {
    throw InputError(file, error.message());
  }
  if (!fs::is_regular_file(status)) {
    throw InputError(
        file, fs::is_directory(status) ? "is a folder, not a file" : "is not a regular file");
  }
}

void read_pieces(const fs::path& file, const std::function<void(std::string_view)>& consume) {
  const Descriptor input(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
  if (!input || !input.read_to_end(consume)) {
    throw InputError(file, last_system_error());
  }
}

std::string read_file(const fs::path& file, std::size_t max_bytes) {
  std::string bytes;
  read_pieces(file, [&](std::string_view piece) {
    if (bytes.size() + piece.size() > max_bytes) {
      throw InputError(file, fmt::format("is larger than the limit of {} bytes", max_bytes));
    }
    bytes += piece;
  });
  return bytes;
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) {
    throw OutputError(folder, error.message());
  }
}

void write_atomically(const fs::path& file, std::string_view bytes) {
  replace_atomically(file, [&](const fs::path& unfinished) {
    if (!write_all(Descriptor(::open(unfinished.c_str(), O_WRONLY | O_CLOEXEC)), bytes)) {
      throw OutputError(file, last_system_error());
    }
  });
}

void replace_atomically(const fs::path& file, const std::function<void(const fs::path&)>& write) {
  std::random_device random;
  const fs::path unfinished =
      file.parent_path() / fmt::format("{}{:08x}{:08x}", kUnfinishedPrefix, random(), random());
  const Descriptor output(
      ::open(unfinished.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (!output) {
    throw OutputError(file, last_system_error());
  }
  try {
    write(unfinished);
    if (::fsync(output.number()) != 0 || ::rename(unfinished.c_str(), file.c_str()) != 0) {
      throw OutputError(file, last_system_error());
    }
  } catch (...) {
    ::unlink(unfinished.c_str());
    throw;
  }
}

void remove_unfinished_writes(const fs::path& folder) {
  std::error_code ignored;  // Litter is harmless.
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(kUnfinishedPrefix)) {
      fs::remove(entry.path(), ignored);
    }
  }
}

void require_distinct(const fs::path& input, const fs::path& output) {
  if (std::error_code absent; fs::equivalent(input, output, absent)) {
    throw InputError(input, "would be replaced by the output; choose another --out");
  }
}

std::vector<fs::path> list_folder(const fs::path& folder) {
  std::vector<fs::path> entries;
  if (!is_folder(folder)) {
    return entries;
  }
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    if (!name.starts_with('.') && name != "__MACOSX") {
      entries.push_back(entry.path());
    }
  }
  if (error) {
    throw InputError(folder, error.message());
  }
  std::sort(entries.begin(), entries.end());
  return entries;
}

fs::path child_ignoring_case(const fs::path& folder, std::string_view name) {
  if (std::error_code absent; !fs::exists(folder / name, absent)) {
    for (const fs::path& entry : list_folder(folder)) {
      if (folded(entry.filename().string()) == folded(name)) {
        return entry;
      }
    }
  }
  return folder / name;
}

bool is_folder(const fs::path& path) {
  std::error_code unreachable;
  return fs::is_directory(path, unreachable);
}

}  // namespace qpcp
