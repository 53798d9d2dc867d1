#include "datasets/stems/song.hpp"

#include <fmt/format.h>
#include <cmath>

#include "datasets/stems/likeness.hpp"
#include "datasets/stems/listing.hpp"
#include "datasets/stems/mixture.hpp"
#include "datasets/stems/sums.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

class TreeBuilder {
 public:
  TreeBuilder(std::vector<Stem> files, Sketches* audio, const Remarks& remark)
      : song_{std::move(files)}, audio_(audio), remark_(remark) {}

  Song build(bool align) && {
    choose_mixture();
    if (!song_.adds_up(song_.leaves, audio_)) {
      take_out_sums();
      find_mixture_lag(song_, audio_, align, remark_);
      keep_doubled_stems();
      nest_parts_in_wholes();
    }
    if (song_.adds_up(song_.leaves, audio_)) {
      song_.doubt = {};
    } else if (audio_ != nullptr) {
      doubt_unclear_files(song_, explained_, *audio_, remark_);
    }
    doubt_many_songs();
    place_unknown_names();
    choose_stand_ins();
    account_for_mixture(song_, audio_, remark_);
    return std::move(song_);
  }

 private:
  [[nodiscard]] Stem& file(std::size_t index) { return song_.files[index]; }
  [[nodiscard]] std::string named(const Files& files) const { return describe(song_.files, files); }
  [[nodiscard]] Files others(std::size_t leaf) const { return without(song_.leaves, {leaf}); }
  void note(const std::string& text) const { remark_(Remark::note, "references: " + text); }

  /// How unlike the mixture the sum of these files is, at its best gain.
  [[nodiscard]] double distance(const Files& files) const {
    return song_.mixture ? std::max(audio_->fit(song_.mixture_sum(), {plain_sum(files)}).residual,
                                    kRoundingNoise / 10)
                         : 1;
  }

  [[nodiscard]] bool holds_by_name(std::size_t whole, const Files& parts) {
    return file(whole).strays.empty() && std::ranges::all_of(parts, [&](std::size_t part) {
             return may_hold(file(whole), file(part));
           });
  }

  void choose_mixture() {
    const Files all = first_files(song_.files.size());
    const Files mixtures = those(all, [&](std::size_t f) { return file(f).node == kMixtureNode; });
    song_.leaves = without(all, mixtures);
    for (const std::size_t mixture : mixtures) {
      const bool usual = lowercase(file(mixture).label) == "mixture";
      song_.mixture = usual ? mixture : song_.mixture.value_or(mixture);
    }
    if (song_.mixture && mixtures.size() > 1) {
      note(fmt::format("took {} for the mixture, and left out {}", named({*song_.mixture}),
                       named(without(mixtures, {*song_.mixture}))));
    }
  }

  /// A loud stem is close to the sums that hold it, but they are closer still to their members. So
  /// the closest goes first, and the rest are explained again without it.
  void take_out_sums() {
    while (audio_ != nullptr) {
      std::optional<std::size_t> sum;
      for (const std::size_t leaf :
           those(song_.leaves, [&](std::size_t f) { return !file(f).trusted; })) {
        const Explanation& now = explained_[leaf] =
            explain(song_.files, leaf, others(leaf), *audio_);
        sum =
            now.evidence == Evidence::proved && (!sum || now.residual <= explained_[*sum].residual)
                ? leaf
                : sum;
      }
      if (!sum) {
        return;
      }
      song_.leaves = others(*sum);
      for (auto& [whole, parts] : song_.members) {
        parts = contains(parts, *sum) ? joined(without(parts, {*sum}), explained_[*sum].members)
                                      : parts;
      }
      song_.members[*sum] = explained_[*sum].members;
    }
  }

  /// A copy counts after all if the mixture has it twice. A sum of all the leaves is a mixture.
  void keep_doubled_stems() {
    const auto originals = song_.members;
    for (const auto& [copy, members] : originals) {
      if (members.size() == 1 &&
          distance(joined(song_.leaves, {copy})) < distance(song_.leaves) / 2) {
        song_.members.erase(copy);
        song_.leaves = joined(song_.leaves, {copy});
        for (auto& [whole, parts] : song_.members) {
          parts = parts.size() > 1 && contains(parts, members[0]) ? joined(parts, {copy}) : parts;
        }
        song_.raise_doubt({copy},
                          fmt::format("{} is a copy of {}, but the mixture seems to hold both",
                                      named({copy}), named(members)));
      }
    }
    for (const auto& [sum, members] : std::map(song_.members)) {
      note(fmt::format("{} is {} of {}, so it is not added in", named({sum}),
                       members.size() == 1 ? "a copy" : "the sum", named(members)));
      if (members == song_.leaves && members.size() > 1 && !holds_by_name(sum, members)) {
        song_.members.erase(sum);
        song_.mixture =
            song_.mixture || !explained_[sum].plain || is_lossy(file(sum)) ? song_.mixture : sum;
      }
    }
  }

  /// A file may come with some of its own parts. They are in it if the mixture proves that, or if
  /// it is by its name all but one stem, as an accompaniment is, and holds them at a gain of 1.
  void nest_parts_in_wholes() {
    Files wholes;
    for (const std::size_t whole : song_.leaves) {
      const Stem& stem = file(whole);
      const bool closed = stem.node == kAccompanimentNode || !stem.all_but.empty();
      Files parts = those(others(whole), [&](std::size_t part) {
        return (closed || !file(part).node.empty()) && !stem.trusted && stem.strays.empty() &&
               !file(part).trusted && may_hold(stem, file(part)) && file(part).key != stem.key;
      });
      if (!song_.adds_up(without(song_.leaves, parts), audio_)) {
        parts = closed ? parts_heard_in(whole, parts) : Files{};
      }
      if (!parts.empty() && (wholes = joined(wholes, {whole})).size() > 1) {
        song_.raise_doubt(wholes, named(wholes) + " both hold further stems");
      } else if (!parts.empty()) {
        song_.members[whole] = parts;
        note(fmt::format("{} holds {}", named({whole}), named(parts)));
      }
    }
  }

  [[nodiscard]] Files parts_heard_in(std::size_t whole, const Files& parts) {
    if (audio_ == nullptr) {
      return those(parts, [&](std::size_t part) { return !file(part).node.empty(); });
    }
    const Fit fit = audio_->fit_at_any_lag(plain_sum({whole}), each_of(parts));
    Files heard;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (std::abs(fit.gains[i] - 1) < 0.2 && fit.lag == 0) {
        heard.push_back(parts[i]);
      } else if (fit.gains[i] > 0.3) {
        song_.raise_doubt({parts[i]}, fmt::format("{} may or may not hold {}", named({whole}),
                                                  named({parts[i]})));
      }
    }
    return heard;
  }

  void doubt_many_songs() {
    const auto has_songs = [&](const Stem& stem) {
      return stem.in_stem_folder && !stem.given &&
             std::ranges::count(song_.files, stem.name, &Stem::name) > 1 &&
             !songs_by_source(stem.source.file.parent_path().parent_path()).empty();
    };
    if (std::ranges::any_of(song_.files, has_songs)) {
      song_.raise_doubt(
          {},
          "the stems' folders hold files of the same names, which may be of different songs; "
          "if so, give this folder as the root of the songs");
    }
  }

  /// A file of unknown name lies in a sum that holds it, or else is one more instrument. Only if it
  /// is all there is beside the accompaniment is it the voice.
  void place_unknown_names() {
    const Files unknown = those(song_.leaves, [&](std::size_t f) { return file(f).node.empty(); });
    for (const std::size_t leaf : song_.leaves) {
      Node above = kAccompanimentNode;
      for (const auto& [whole, parts] : song_.members) {
        const Node& node = file(whole).node;
        above = contains(parts, leaf) && holds_by_name(whole, parts) && !node.empty() &&
                        !is_within(above, node)
                    ? node
                    : above;
      }
      if (contains(unknown, leaf) && above == kAccompanimentNode) {
        const bool voice = unknown.size() == 1 && is_all_beside_accompaniment(leaf);
        song_.unplaced.push_back(leaf);
        above = voice ? kVoiceNode : kOtherNode;
        if (voice) {
          note(fmt::format(
              "took {} for the voice, since it is all there is beside the accompaniment",
              named({leaf})));
        }
      }
      Stem& stem = file(leaf);
      stem.node = stem.node.empty() ? fmt::format("{}?{}/", above, lowercase(stem.label))
                                    : stem.node + stem.strays;
    }
  }

  [[nodiscard]] bool is_all_beside_accompaniment(std::size_t leaf) {
    return file(leaf).all_but.empty() &&
           std::ranges::any_of(first_files(song_.files.size()), [&](std::size_t f) {
             return file(f).part == Part::accompaniment && song_.leaves_of(f) == others(leaf);
           });
  }

  /// A sum's file may differ from its members by their gains, or by a stem that has no file. The
  /// mixture tells which of the two is in the song; failing that, a lossless file is believed.
  void choose_stand_ins() {
    for (const auto& [whole, parts] : song_.members) {
      const Stem& stem = file(whole);
      const bool believed = !is_lossy(stem) && (explained_[whole].plain ||
                                                lowercase(stem.label) == usual_name(stem.node));
      if (parts.size() > 1 && parts == song_.leaves_within(stem.node) &&
          distance(joined(without(song_.leaves, parts), {whole})) <
              distance(song_.leaves) * (believed ? 2 : 0.5)) {
        song_.stand_ins.push_back(whole);
      }
    }
    std::ranges::stable_sort(song_.stand_ins, std::greater(),
                             [&](std::size_t whole) { return song_.members[whole].size(); });
  }

  Song song_;
  Sketches* audio_;
  const Remarks& remark_;
  std::map<std::size_t, Explanation> explained_;
};

}  // namespace

Files Song::leaves_within(const Node& node) const {
  return those(leaves, [&](std::size_t leaf) { return is_within(files[leaf].node, node); });
}

Files Song::leaves_named(const Meaning& name) const {
  const Files within = name.all_but.empty() ? leaves_within(name.node)
                                            : without(leaves, leaves_within(name.all_but));
  return within.empty()
             ? those(leaves,
                     [&](std::size_t leaf) { return is_within(name.node, files[leaf].node); })
             : within;
}

std::string Song::describe(const Files& chosen) const {
  const Files rests = those(chosen, [&](std::size_t leaf) { return members.contains(leaf); });
  const std::string whole = qpcp::describe(files, without(chosen, rests));
  return rests.empty() ? whole
                       : fmt::format("{}{}what the stems leave of {}", whole,
                                     whole.empty() ? "" : " and ", qpcp::describe(files, rests));
}

bool Song::adds_up(const Files& chosen, const Sketches* audio) const {
  return audio != nullptr && mixture &&
         audio->misfit(mixture_sum(), sum(chosen)) < kRoundingNoise / 10;
}

void Song::raise_doubt(const Files& about, const std::string& cause) {
  doubt = {doubt.cause.empty() ? cause : doubt.cause, joined(doubt.files, about)};
}

Files Song::leaves_of(std::size_t file) const {
  return joined(contains(leaves, file) ? Files{file} : Files{},
                members.contains(file) ? members.at(file) : Files{});
}

Sum Song::sum(Files chosen) const {
  Sum total;
  for (const std::size_t whole : stand_ins) {
    if (std::ranges::includes(chosen, members.at(whole))) {
      chosen = without(chosen, members.at(whole));
      total[whole] = gain;
    }
  }
  for (const std::size_t leaf : chosen) {
    total = plus(total, plain_sum({leaf}), leaf == mixture ? 1 : gain);
    total = members.contains(leaf) ? plus(total, sum(members.at(leaf)), -1) : total;
  }
  return total;
}

bool names_whole_accompaniment(const std::vector<Node>& nodes) {
  const auto has = [&](const Node& node) { return std::ranges::count(nodes, node) > 0; };
  return has(kAccompanimentNode) || (has(kDrumsNode) && has(kBassNode) && has(kOtherNode));
}

Song understand_song(std::vector<Stem> files, Sketches* audio, bool align, const Remarks& remark) {
  return TreeBuilder(std::move(files), audio, remark).build(align);
}

}  // namespace qpcp
