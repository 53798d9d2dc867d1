// Random songs, whose truth is known by construction: the rule must find that, or refuse.

#include <fmt/format.h>
#include <cmath>
#include <map>
#include <random>
#include <set>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/stems/track.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

/// Places in the song's list of sounds. A file holds the sum of some.
using Sounds = std::set<std::size_t>;
using Folder = std::map<std::string, Sounds>;

class RandomSong {
 public:
  explicit RandomSong(unsigned seed) : random_(seed), seed_(seed * 64) {
    for (const char* stem : {"vocals", "drums", "bass", "other"}) {
      if (chance(0.9) || (*stem == 'o' && sounds_.size() < 2)) {
        add_stem(stem);
      }
    }
    choose_references();
    choose_estimates();
    if (stems_.contains("vocals") && stems_.size() > 1 && !doubled_ && chance(0.1)) {
      references_ = {{"mixture", all()},
                     chance(0.5) ? Folder::value_type{"vocals", stems_["vocals"]}
                                 : Folder::value_type{"accompaniment", accompaniment()}};
      gain_ = chance(0.5) ? 0.5 : 0.7;
    }
  }

  /// Writes the files under their decorated names.
  TrackFiles write(const Scratch& root) {
    const std::vector<std::string> titles{"My Song",   "Bass Line", "Kick It",
                                          "The Voice", "Say No",    "Other Side",
                                          "Piano",     "Caf\u00e9", "Cafe\u0301"};
    const std::string title = pick(titles);
    const std::string folder = chance(0.5) ? title : "S";
    const auto split = random_() % 8;  // Channels of the same names on both sides are scored apart.
    write_references(root / ("true/" + folder), title, split == 0);
    write_estimates(root / ("made/" + folder), composed(title), split == 1);
    return track_files({root / ("true/" + folder)}, {root / ("made/" + folder)});
  }

  /// The sum of the sounds that the source's estimate was made from.
  [[nodiscard]] Signal truth_of(const TrackSource& source) const {
    Sounds sounds;
    for (const fs::path& file : source.estimate_files) {
      sounds.merge(Sounds(truth_.at(file.filename())));
    }
    return mix(sum({}), sum(source.derived ? less(all(), sounds) : sounds), gain_);
  }

  /// For each sample of a reference. A gain that is fitted on 4000 samples is not exact.
  [[nodiscard]] double tolerance() const { return gain_ == 1 ? 1e-5 : 0.01; }

 private:
  /// Returns the names of its files: one, or now and then one for each channel.
  std::vector<std::string> save_stem(const fs::path& folder, const std::string& name,
                                     const Signal& signal, bool split) {
    fs::create_directories(folder);
    if (!split || !chance(0.3)) {
      save(folder / (name + ".wav"), signal);
      return {name + ".wav"};
    }
    save(folder / (name + ".L.wav"), {signal.rate, {signal.channels[0]}});
    save(folder / (name + ".R.wav"), {signal.rate, {signal.channels[1]}});
    return {name + ".L.wav", name + ".R.wav"};
  }

  void write_references(const fs::path& folder, const std::string& title, bool split) {
    const bool odd_names = chance(0.3);
    const bool mastered = !doubled_ && gain_ == 1 && references_.size() > 2 && chance(0.2);
    int number = 0;
    const std::string form = pick({"{0}", "{0}", "{1:02}_{0}", "{2} - {0}", "{0}_{2}", "{0}_ref"});
    for (const auto& [name, sounds] : references_) {
      const bool odd = odd_names && !estimates_.contains(name) && name != "mixture" && chance(0.3);
      Signal signal = sum(sounds);
      for (Samples& channel : signal.channels) {
        for (double& x : channel) {
          x = name != "mixture" ? x : (mastered ? std::tanh(x) : gain_ * x);
        }
      }
      ++number;
      const std::string stem = odd ? fmt::format("qq{}x", number) : spelling(name);
      save_stem(folder, fmt::vformat(form, fmt::make_format_args(stem, number, title)), signal,
                split);
    }
  }

  void write_estimates(const fs::path& folder, const std::string& title, bool split) {
    const std::string form =
        pick({"{0}", "{0}", "{0}_est", "1_{1}_({0})_Model", "{1}_{0}", "{0}_htdemucs"});
    const double artifacts = chance(0.5) ? 0.002 : 0.02;
    for (const auto& [name, sounds] : estimates_) {
      const double share = static_cast<double>(sounds.size()) / static_cast<double>(sounds_.size());
      const Signal signal =
          mix(mix(fresh(artifacts), sum(all()), 0.1 * share * gain_), sum(sounds), 0.9 * gain_);
      const std::string stem = spelling(name);
      for (const std::string& file : save_stem(
               folder, fmt::vformat(form, fmt::make_format_args(stem, title)), signal, split)) {
        truth_[file] = sounds;
      }
    }
  }

  bool chance(double p) { return static_cast<double>(random_() % 1000) < 1000 * p; }
  std::string pick(const std::vector<std::string>& words) {
    return words[random_() % words.size()];
  }
  Signal fresh(double gain) { return mix(sum({}), noise(++seed_, kFrames, 2), gain); }

  static Sounds less(Sounds sounds, const Sounds& others) {
    std::erase_if(sounds, [&](std::size_t sound) { return others.contains(sound); });
    return sounds;
  }

  [[nodiscard]] Sounds all() const {
    Sounds sounds;
    for (const auto& [name, own] : stems_) {
      sounds.insert(own.begin(), own.end());
    }
    return sounds;
  }

  [[nodiscard]] Signal sum(const Sounds& sounds) const {
    Signal total = silence(8000, 2, kFrames);
    for (const std::size_t sound : sounds) {
      total = mix(std::move(total), sounds_[sound]);
    }
    return total;
  }

  std::string spelling(const std::string& name) {
    static const std::map<std::string, std::vector<std::string>> others{
        {"vocals", {"Vocals", "Vox", "voice", "Acapella"}},
        {"accompaniment", {"Instrumental", "no_vocals", "Inst"}},
        {"lead_vocals", {"LeadVox", "Lead Vocal"}},
        {"backing_vocals", {"BGV", "Vocals Backing"}},
        {"bass", {"Bass", "bass_guitar"}},
        {"kick", {"Kick", "bass drum"}},
        {"hihat", {"hh", "Hi-Hat"}},
        {"guitar", {"Gtr", "Guitars"}},
        {"mixture", {"mix", "Full Mix"}}};
    return others.contains(name) && chance(0.4) ? pick(others.at(name)) : name;
  }

  void add_sound(const std::string& stem, const std::string& name, Signal sound) {
    stems_[stem].insert(sounds_.size());
    parts_[stem][name] = {sounds_.size()};
    sounds_.push_back(std::move(sound));
  }

  /// One to three parts, and perhaps a second microphone or a doubled track of the last.
  void add_stem(const std::string& stem) {
    static const std::map<std::string, std::vector<std::vector<std::string>>> choices{
        {"vocals",
         {{"lead_vocals", "backing_vocals"}, {"vocals_1", "vocals_2"}, {"vocals", "Vox FX"}}},
        {"drums", {{"kick", "snare", "hihat"}, {"kick", "toms"}}},
        {"bass", {{"bass_di", "bass_amp"}}},
        {"other", {{"guitar", "piano"}, {"other", "piano", "guitar"}, {"theremin", "guitar"}}}};
    const std::vector<std::string>& names = choices.at(stem)[random_() % choices.at(stem).size()];
    for (const std::string& name : names) {
      add_sound(stem, name, fresh(0.1 + static_cast<double>(random_() % 30) / 100));
    }
    if (chance(0.3)) {
      Signal twin = sounds_.back();
      const bool doubled = chance(0.2);
      for (Samples& channel : twin.channels) {
        channel.insert(channel.begin(), doubled ? 0 : 1 + seed_ % 300, 0);
      }
      set_length(twin, kFrames);
      doubled_ |= doubled;
      add_sound(stem, names.back() + "_mic2",
                doubled ? twin : mix(fresh(chance(0.5) ? 0 : 0.03), twin, 0.8));
    }
  }

  [[nodiscard]] Sounds accompaniment() const {
    return less(all(), stems_.contains("vocals") ? stems_.at("vocals") : Sounds{});
  }

  void choose_references() {
    const bool pair = chance(0.15) && !accompaniment().empty();
    for (const auto& [stem, sounds] : stems_) {
      if (pair && stem != "vocals") {
        references_["accompaniment"] = accompaniment();
      } else if (chance(0.5)) {
        references_[stem] = sounds;
      } else {
        references_.merge(Folder(parts_[stem]));
        if (chance(0.2)) {
          references_.try_emplace(chance(0.5) ? stem : stem + " bus", sounds);
        }
      }
    }
    if (chance(0.15)) {
      references_.emplace("spare take",
                          std::next(references_.begin(),
                                    static_cast<std::ptrdiff_t>(random_() % references_.size()))
                              ->second);
    }
    if (chance(0.2) && !accompaniment().empty()) {
      references_.try_emplace("accompaniment", accompaniment());
    }
    // Only the mixture can tell a doubled track from a stray copy.
    if (chance(0.6) || doubled_) {
      references_[doubled_ || chance(0.8) ? "mixture" : "bounce"] = all();
    }
  }

  void choose_estimates() {
    const auto style = random_() % 6;
    for (const auto& [stem, sounds] : stems_) {
      if (style == 0 && chance(0.6)) {
        estimates_.merge(Folder(parts_[stem]));
      } else if (style < 3 || (style == 3 ? stem == "vocals" : stem != "other" && chance(0.5))) {
        estimates_[stem] = sounds;
      }
    }
    Sounds rest = all();
    for (const auto& [name, sounds] : estimates_) {
      rest = less(rest, sounds);
    }
    if (style == 2 || style == 3) {
      estimates_[style == 2 ? "accompaniment" : pick({"accompaniment", "other", "band"})] =
          accompaniment();
    } else if (style > 3 && !estimates_.empty()) {
      estimates_[estimates_.size() == 1 && style == 4 ? "no_" + estimates_.begin()->first
                                                      : pick({"residual", "other"})] = rest;
    }
    withhold_some(style);
  }

  /// A name means the same on both sides, so no part of `vocals`, `other` or the rest is withheld.
  void withhold_some(std::size_t style) {
    const bool subset =
        chance(0.4) &&
        !(style == 0 && (estimates_.contains("Vox FX") || estimates_.contains("other")));
    const bool open_ended =
        style > 3 || estimates_.contains("band") || (style == 3 && estimates_.contains("other"));
    std::erase_if(estimates_, [&](const auto& estimate) {
      return estimate.second.empty() || (subset && !open_ended && chance(0.4));
    });
    if (estimates_.empty()) {
      estimates_.insert(*stems_.begin());
    }
  }

  static constexpr std::size_t kFrames = 4000;

  std::mt19937 random_;
  unsigned seed_;
  std::vector<Signal> sounds_;
  Folder stems_;
  std::map<std::string, Folder> parts_;
  Folder references_;
  Folder estimates_;
  Folder truth_;  ///< By the estimates' file names.
  bool doubled_ = false;
  double gain_ = 1;  ///< Of the mixture, and so of the estimates.
};

std::string names_in(const std::vector<SongFile>& files) {
  std::string names;
  for (const SongFile& file : files) {
    names += file.name + "; ";
  }
  return names;
}

/// QPCP_RANDOM_SONGS sets their number.
TEST(RandomSongs, GiveTheirTruthOrARefusal) {
  const char* wanted = std::getenv("QPCP_RANDOM_SONGS");  // NOLINT(concurrency-mt-unsafe)
  const unsigned count = wanted != nullptr ? std::stoi(wanted) : 150;
  unsigned refused = 0;
  for (unsigned seed = 0; seed < count; ++seed) {
    const Scratch root;
    RandomSong song(seed);
    const TrackFiles files = song.write(root);
    SCOPED_TRACE(fmt::format("seed {}: {}against {}", seed, names_in(files.estimates),
                             names_in(files.references)));
    try {
      for (const SourceGroup& group : load_track(files, {}, ignore_remark)) {
        for (const TrackSource& source : group) {
          EXPECT_LT(distance(source.reference, song.truth_of(source)), song.tolerance())
              << source.estimate_origin.names << " was paired with "
              << source.reference_origin.names;
        }
      }
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr("--map FILE"));
      ++refused;
    }
  }
  fmt::print("{} of {} songs were refused.\n", refused, count);
  EXPECT_LT(refused, count / 3);
}

}  // namespace
}  // namespace qpcp::test
