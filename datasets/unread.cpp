#include "datasets/unread.hpp"

#include <fmt/format.h>
#include <set>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/stems/song_folder.hpp"

namespace qpcp {
namespace {

std::string title_at(const fs::path& entry) {
  const fs::path song = song_name(entry);
  return song != entry || is_folder(entry) ? song.filename() : entry.stem();
}

class UnreadSearch {
 public:
  UnreadSearch(const FilesByTitle& songs, bool (*of_songs)(const fs::path&))
      : songs_(songs), of_songs_(of_songs) {
    for (const auto& [title, files] : songs) {
      read_.insert(files.begin(), files.end());
    }
  }

  struct Found {
    bool has_songs = false;
    std::vector<fs::path> unread;  ///< A folder without songs stands for all that it holds.
  };

  [[nodiscard]] Found under(const fs::path& folder, int depth) const {
    Found found;
    for (const fs::path& entry : list_folder(folder)) {
      const auto song = songs_.find(title_at(entry));
      if (read_.contains(entry) || (song != songs_.end() && song->second.empty())) {
        found.has_songs = true;
      } else if (!is_folder(entry) && of_songs_(entry)) {
        found.unread.push_back(entry);
      } else if (is_folder(entry) && depth > 0) {
        add_folder(entry, depth - 1, found);
      }
    }
    return found;
  }

 private:
  void add_folder(const fs::path& folder, int depth, Found& found) const {
    Found inside;
    try {
      inside = under(folder, depth);
    } catch (const InputError&) {  // It cannot be read, so it may hold anything.
      inside.unread = {folder};
    }
    found.has_songs |= inside.has_songs;
    if (!inside.has_songs && !inside.unread.empty()) {
      inside.unread = {folder};
    } else if (songs_.contains(title_at(folder))) {  // Its layout says which of its files count.
      std::erase_if(inside.unread, std::not_fn(is_folder));
    }
    found.unread.insert(found.unread.end(), inside.unread.begin(), inside.unread.end());
  }

  const FilesByTitle& songs_;
  bool (*of_songs_)(const fs::path&);
  std::set<fs::path> read_;
};

}  // namespace

void note_unread(const fs::path& root, const FilesByTitle& songs, bool (*of_songs)(const fs::path&),
                 const Remarks& remark) {
  constexpr int kDepth = 5;  // Past any layout's, and an end to links that lead in a circle.
  std::vector<std::string> others;
  std::vector<std::string> second_forms;
  for (const fs::path& entry : UnreadSearch(songs, of_songs).under(root, kDepth).unread) {
    const auto song = songs.find(title_at(entry));
    const bool twin =
        song != songs.end() && std::ranges::any_of(song->second, [&](const fs::path& file) {
          return file.parent_path() == song_name(entry) || song_name(file) == entry;
        });
    (twin ? second_forms : others)
        .push_back(printable(entry.lexically_relative(root).string()) +
                   (is_folder(entry) ? "/" : ""));
  }
  if (!second_forms.empty()) {
    remark(Remark::note, fmt::format("a song that is both a folder and a .stem.mp4 is read once, "
                                     "so the other form was read in place of {}",
                                     first_few(second_forms)));
  }
  if (!others.empty()) {
    remark(Remark::note,
           fmt::format("left out {}, since songs are not looked for there", first_few(others)));
  }
}

}  // namespace qpcp
