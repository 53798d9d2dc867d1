#include "datasets/stems/targets.hpp"

#include <fmt/format.h>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// `other` leaves out what other estimates have; the name of any other node includes it.
bool is_above(const Target& whole, const Target& part) {
  return whole.node != kOtherNode && whole.node != part.node && is_within(part.node, whole.node) &&
         std::ranges::includes(whole.leaves, part.leaves);
}

/// A target for each name among the estimates. One with a namesake has that file's leaves.
std::vector<Target> named_targets(const Song& song, const std::vector<Stem>& made,
                                  Spelling loosest) {
  std::vector<Target> targets;
  for (std::size_t file = 0; file < made.size(); ++file) {
    const Stem& stem = made[file];
    if (stem.part == Part::mixture) {
      continue;
    }
    const auto same = std::ranges::find(targets, stem.label, &Target::name);
    if (same != targets.end() && (stem.given || stem.in_stem_folder)) {
      same->estimates.push_back(file);
      continue;
    }
    Target& target = targets.emplace_back(Target{stem.label, {}, {file}});
    // Stray words are a model's name, unless they tell two estimates apart.
    const bool apart = !stem.node.empty() && std::ranges::count(made, stem.node, &Stem::node) > 1;
    target.namer = file;
    target.node = stem.node + (apart ? stem.strays : "");
    for (const std::size_t twin : namesakes(song.files, stem, loosest)) {
      if (twin != song.mixture && !song.leaves_of(twin).empty()) {
        target.namesakes.push_back(twin);
        target.leaves = joined(target.leaves, song.leaves_of(twin));
        target.node = song.files[twin].node;
      }
    }
    if (target.namesakes.empty() && target.node != kOtherNode) {
      target.leaves = song.leaves_within(target.node);
    }
  }
  return targets;
}

/// The usual name of a usual stem; else that of the one file that is its reference; else the
/// user's.
std::string row_name(const Song& song, const Target& target, const Stem& estimate) {
  const Files voice = song.leaves_within(kVoiceNode);
  const bool one_to_one =
      !target.namesakes.empty() &&
      (target.leaves == target.namesakes || target.leaves == song.leaves_of(target.namesakes[0]));
  const bool lone = target.leaves.size() == 1 && target.leaves[0] != song.mixture &&
                    song.files[target.leaves[0]].node == target.node;
  const Stem& stem = one_to_one || lone
                         ? song.files[(one_to_one ? target.namesakes : target.leaves)[0]]
                         : estimate;
  if ((stem.vague || stem.part == Part::unknown) &&
      (!one_to_one || stem.part == Part::accompaniment) && !voice.empty() &&
      (target.leaves == voice || target.leaves == song.accompaniment())) {
    return usual_name(target.leaves == voice ? kVoiceNode : kAccompanimentNode);
  }
  if (stem.part == Part::unknown) {
    return stem.name == estimate.name && !stem.given && !stem.rest ? stem.name : stem.label;
  }
  if (usual_name(stem.all_but) == stem.kind) {
    return "no_" + stem.kind;
  }
  const bool usual =
      usual_name(target.node) == stem.kind && !(stem.vague && stem.part == Part::accompaniment);
  return usual ? stem.kind : lowercase(stem.label);
}

void finish(const Song& song, Target& target, const Stem& estimate) {
  target.name = row_name(song, target, estimate);
  // A sum that is no node of the tree is still its own namesake's reference.
  const bool own_file = target.namesakes.size() == 1 &&
                        target.leaves != song.leaves_within(target.node) &&
                        target.leaves == song.leaves_of(target.namesakes[0]);
  target.reference = own_file ? plain_sum(target.namesakes) : song.sum(target.leaves);
}

class Pairer {
 public:
  Pairer(const Song& song, const std::vector<Stem>& made, const Sketches* audio,
         const Remarks& remark)
      : song_(song),
        made_(made),
        audio_(audio),
        remark_(remark),
        targets_(named_targets(song, made, Spelling::meaning)) {}

  std::vector<Target> pair() && {
    give_out_spare_leaves();
    give_out_the_rest();
    for (const std::size_t leaf : song_.leaves) {
      gather_parts_of(leaf);
    }
    for (Target& target : targets_) {
      require_settled(target);
      finish(song_, target, stem_of(target));
      for (const Target& part : targets_) {
        target.parts = joined(target.parts, is_above(target, part) ? part.estimates : Files{});
      }
    }
    return std::move(targets_);
  }

 private:
  [[nodiscard]] const Stem& stem_of(const Target& target) const { return made_[target.namer]; }
  [[nodiscard]] const Node& node_of(std::size_t leaf) const { return song_.files[leaf].node; }

  [[nodiscard]] Files spare_leaves() const {
    return without(song_.leaves, finest(targets_).leaves);
  }

  /// The deepest estimate that this is true of, or null.
  template <typename Predicate>
  Target* deepest(const Predicate& holds) {
    Target* found = nullptr;
    for (Target& target : targets_) {
      found = holds(target) && (found == nullptr || target.node.size() > found->node.size())
                  ? &target
                  : found;
    }
    return found;
  }

  /// Whether estimates are proved to add up to a sum, closely enough to tell whether the `disputed`
  /// leaves are in it.
  [[nodiscard]] bool add_up_to(const Files& estimates, const Sum& sum,
                               const Files& disputed) const {
    constexpr double kSumNoise = 0.01;
    if (audio_ == nullptr) {
      return false;
    }
    const double share = audio_->energy(song_.sum(disputed)) / audio_->energy(sum);
    return audio_->fit_at_any_lag(plain_sum(estimates, song_.files.size()), {sum}).residual <
           (share > 0 ? std::min(kSumNoise, share / 10) : kSumNoise);
  }

  /// Whether the estimates are meant to hold every leaf. Their sum may prove that they do, or that
  /// they do not; otherwise they do if they name all of the accompaniment, or the rest.
  bool make_up_the_song() {
    std::vector<Node> nodes;
    for (const Target& target : targets_) {
      nodes.push_back(stem_of(target).vague && target.node == kAccompanimentNode ? ""
                                                                                 : target.node);
    }
    const Target all = finest(targets_);
    if (const Files spare = spare_leaves(); !spare.empty() && all.estimates.size() > 1) {
      proved_ = add_up_to(all.estimates, song_.sum(song_.leaves), spare) ||
                add_up_to(all.estimates, song_.mixture_sum(), spare);
      if (proved_ || add_up_to(all.estimates, song_.sum(all.leaves), spare)) {
        return proved_;
      }
    }
    return names_whole_accompaniment(nodes) ||
           std::ranges::any_of(made_, [](const Stem& s) { return s.rest || !s.all_but.empty(); });
  }

  /// A leaf goes to the deepest estimate above it. Namesakes pair one to one, unless that would
  /// leave a leaf out of estimates that make up the song.
  void give_out_spare_leaves() {
    whole_ = make_up_the_song();
    for (const std::size_t leaf : song_.leaves) {
      Target* heir = deepest([&](const Target& t) { return is_within(node_of(leaf), t.node); });
      if (heir != nullptr && (heir->namesakes.empty() ||
                              (whole_ && !(stem_of(*heir).given && song_.files[leaf].given)))) {
        heir->leaves = joined(heir->leaves, {leaf});
      }
    }
  }

  /// `no_X` and `residual` are what the others leave. If the estimates' sum proves that they leave
  /// nothing, so is a lone unknown name, or else `other` or the accompaniment.
  void give_out_the_rest() {
    std::vector<Target*> open;
    for (Target& target : targets_) {
      const Stem& stem = stem_of(target);
      if (!stem.all_but.empty() && target.namesakes.empty()) {
        const Target* named = deepest([&](const Target& t) { return t.node == stem.all_but; });
        const Files left_out = named != nullptr ? named->leaves : song_.leaves_within(stem.all_but);
        target.leaves = left_out.empty() ? Files{} : without(song_.leaves, left_out);
      } else if (target.namesakes.empty() &&
                 (stem.rest || (proved_ && stem.part == Part::unknown))) {
        open.push_back(&target);
      }
    }
    if (open.empty() && proved_) {
      open = {deepest([](const Target& t) { return is_within(kOtherNode, t.node); })};
    }
    const Files spare = spare_leaves();
    if (open.size() == 1 && open[0] != nullptr && !spare.empty()) {
      open[0]->leaves = joined(open[0]->leaves, spare);
      remark_(Remark::note,
              fmt::format("estimates: {} is what the others leave{}",
                          describe(made_, open[0]->estimates),
                          stem_of(*open[0]).rest ? "" : ", since they all add up to the mixture"));
    }
  }

  /// Estimates that are finer than the references are needless beside one of the whole leaf. They
  /// join an `other` or a rest that has the leaf, and else are summed if they are all of its parts.
  void gather_parts_of(std::size_t leaf) {
    Files parts;
    std::vector<Node> nodes;
    std::erase_if(targets_, [&](const Target& target) {
      const auto is_deeper = [&](std::size_t other) {
        return is_within(target.node, node_of(other)) &&
               node_of(other).size() > node_of(leaf).size();
      };
      const bool part = target.leaves.empty() && is_within(target.node, node_of(leaf)) &&
                        std::ranges::none_of(song_.leaves, is_deeper);
      parts = joined(parts, part ? target.estimates : Files{});
      nodes.push_back(part ? target.node : "");
      return part;
    });
    if (parts.empty()) {
      return;
    }
    Target* owner = deepest(
        [&](const Target& t) { return contains(t.leaves, leaf) && stem_of(t).all_but.empty(); });
    if (owner != nullptr && (owner->node == kOtherNode || owner->node.empty())) {
      owner->estimates = joined(owner->estimates, parts);
    } else if (owner != nullptr && !(proved_ && owner->node != node_of(leaf))) {
      owner->parts = joined(owner->parts, parts);
      remark_(Remark::note,
              fmt::format("estimates: left out {}, as parts of {} that have no references",
                          describe(made_, parts), describe(made_, owner->estimates)));
    } else if (proved_ || names_whole_accompaniment(nodes) ||
               add_up_to(parts, song_.sum({leaf}), {leaf})) {
      targets_.push_back({"", {leaf}, parts, {}, true, false, node_of(leaf), parts[0], {leaf}});
    } else {
      throw Unsettled(
          fmt::format("{} may be only some of {}", describe(made_, parts), song_.describe({leaf})));
    }
  }

  /// A source is absent only if every leaf is known to be something else.
  void require_settled(const Target& target) const {
    const Files unknown = those(song_.unplaced, [&](std::size_t leaf) {
      return std::ranges::none_of(targets_, [&](auto& t) { return contains(t.namesakes, leaf); });
    });
    const Files above = those(song_.leaves, [&](std::size_t leaf) {  // But for their stray words.
      return is_within(target.node, meaning_of(song_.files[leaf].label).node);
    });
    // Files of unknown name are accompaniment beside a voice, and `other` if all else is estimated.
    const bool guessed = target.namesakes.empty() && !unknown.empty() &&
                         (target.node == kOtherNode ? !whole_
                                                    : target.node == kAccompanimentNode &&
                                                          song_.leaves_within(kVoiceNode).empty());
    if (target.leaves.empty() ? (target.node.empty() && !stem_of(target).rest) ||
                                    !joined(joined(unknown, above), spare_leaves()).empty()
                              : guessed) {
      throw Unsettled(
          fmt::format("the names do not tell which references make '{}'", stem_of(target).label));
    }
    for (const Target& other : targets_) {
      if (&other < &target && !target.node.empty() && other.node == target.node) {
        throw Unsettled(fmt::format("both {} could be the estimate of '{}'",
                                    describe(made_, joined(other.estimates, target.estimates)),
                                    other.name));
      }
    }
  }

  const Song& song_;
  const std::vector<Stem>& made_;
  const Sketches* audio_;
  const Remarks& remark_;
  std::vector<Target> targets_;
  bool whole_ = false;   ///< The estimates make up the song.
  bool proved_ = false;  ///< Their sum proves that.
};

}  // namespace

Files namesakes(const std::vector<Stem>& references, const Stem& estimate, Spelling loosest) {
  const auto spelled = [](const Stem& stem, Spelling spelling) {
    const bool by_name = spelling == Spelling::name && !stem.given;
    return spelling == Spelling::meaning ? stem.key : folded(by_name ? stem.name : stem.label);
  };
  Files found;
  for (const Spelling spelling : {Spelling::name, Spelling::label, Spelling::meaning}) {
    if (found.empty() && spelling <= loosest) {
      found = those(first_files(references.size()), [&](std::size_t file) {
        return spelled(references[file], spelling) == spelled(estimate, spelling) ||
               (spelling == Spelling::label &&
                folded(references[file].name) == folded(estimate.label));
      });
    }
  }
  return found;
}

Target finest(const std::vector<Target>& targets) {
  Target all;
  for (const Target& target : targets) {
    if (std::ranges::none_of(targets, [&](const Target& other) {
          return (is_above(target, other) && !other.leaves.empty()) ||
                 (is_above(other, target) && target.leaves.empty());
        })) {
      all.leaves = joined(all.leaves, target.leaves);
      all.estimates = joined(all.estimates, target.estimates);
    }
  }
  return all;
}

std::vector<Target> find_targets(const Song& song, const std::vector<Stem>& estimates,
                                 const Sketches* audio, const Remarks& remark) {
  return Pairer(song, estimates, audio, remark).pair();
}

std::vector<Target> find_namesakes(const Song& song, const std::vector<Stem>& estimates) {
  std::vector<Target> targets = named_targets(song, estimates, Spelling::name);
  for (Target& target : targets) {
    const Stem& stem = estimates[target.namer];
    const bool accompaniment = lowercase(stem.given ? stem.label : stem.name) == "accompaniment";
    if (target.namesakes.empty() && !(accompaniment && song.prescribed)) {
      throw Unsettled(fmt::format("no reference has the very name of {}", short_name(stem)));
    }
    finish(song, target, stem);
    if (accompaniment) {  // As in museval, it is scored apart from its stems.
      target.leaves = song.leaves_within(kAccompanimentNode);
    }
  }
  return targets;
}

}  // namespace qpcp
