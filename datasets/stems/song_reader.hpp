#pragma once

#include <map>
#include <optional>
#include <vector>

#include "datasets/stems/files.hpp"
#include "qpcp/stems/load_settings.hpp"

namespace qpcp {

/// Reads sums of a song's files, at the settings' rate and from their excerpt. Lags are at the
/// native rate: the voice's own, or else the first file's.
class SongReader {
 public:
  /// Reads the headers.
  SongReader(const std::vector<SongFile>& files, LoadSettings settings, const Remarks& remark);

  /// Changes what is read from here on.
  void reset(const LoadSettings& settings) { settings_ = settings; }

  /// Has `lag` removed from this file whenever it is read.
  void remove_lag(std::size_t file, Lag lag);

  [[nodiscard]] const std::vector<Stem>& files() const { return files_; }
  [[nodiscard]] const std::filesystem::path& path(std::size_t file) const {
    return files_[file].source.file;
  }
  [[nodiscard]] const AudioInfo& info(std::size_t file) const { return infos_[file]; }
  [[nodiscard]] int native_rate() const { return infos_[model_].rate; }
  [[nodiscard]] int rate() const { return settings_.rate.value_or(native_rate()); }
  [[nodiscard]] bool has_one_rate() const;

  /// Throws InputError if the file ends before the excerpt, or is past the limits. Call it before
  /// reading, which forgives a short file.
  void require_excerpt(std::size_t file) const;

  /// The frames that the file has of the excerpt, at this rate, as its header tells.
  [[nodiscard]] std::size_t planned_frames(std::size_t file, int rate) const;

  /// The frames that a file gave when it was last read, at the reader's rate.
  [[nodiscard]] std::size_t frames(std::size_t file) const { return frames_[file]; }

  /// Reads every file once, for a sketch at the rate and length of `model`'s, and keeps the sums
  /// that will probably be asked for.
  void survey(const std::vector<Sum>& expected, const SongReader& model, Sketches& sketches);

  /// It has the length and channels of the largest member.
  Signal sum(const Sum& files);

 private:
  Signal read(std::size_t file);
  [[nodiscard]] std::optional<FrameRange> range_of(std::size_t file) const {
    return excerpt_range(infos_[file], settings_.excerpt, settings_.bounds);
  }
  [[nodiscard]] std::size_t sketched_frames() const;

  std::vector<Stem> files_;
  LoadSettings settings_;
  std::size_t model_ = 0;
  std::vector<AudioInfo> infos_;
  std::vector<std::optional<AudioReader>> unread_;
  std::vector<std::size_t> frames_;
  std::vector<Lag> lags_;
  std::map<Sum, Signal> kept_;
};

}  // namespace qpcp
