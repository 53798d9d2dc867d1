#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "qpcp/audio/framing.hpp"
#include "qpcp/datasets/loader.hpp"
#include "qpcp/eval/score_sheet.hpp"
#include "qpcp/io/process.hpp"
#include "qpcp/separation/pipeline.hpp"
#include "runner/methods/setting.hpp"

namespace qpcp {

/// The k that users may ask for. Beyond these, one part is all but empty.
inline constexpr double kLeastK = 1e-6;
inline constexpr double kGreatestK = 1000;

/// A user's function: from a mixture and its keyword arguments to stems by their names, and the
/// seconds that it took. Throws InputError.
struct FunctionOutput {
  std::map<std::string, Signal> stems;
  double seconds = 0;
};
using UserFunction = std::function<FunctionOutput(const Signal& mixture, const Json& arguments)>;

/// The key of an outside system's entry that holds the values of its own marks or parameters.
inline constexpr const char* kOwnSettings = "settings";

/// What one variant of a method has to go by.
struct Setup {
  Json settings;  ///< The method's own, with their defaults.
  LoadSettings load;
  Framing framing;    ///< For a method that `uses` the STFT.
  PcpOptions solver;  ///< For one that uses the solver, with the variant's k.
  Recipe recipe;      ///< Likewise.
  /// For `qpcp separate`, which wants parts in the song's own channels and band, at these settings.
  std::optional<PipelineSettings> song{};
  Json solver_section{};    ///< What `solver` was read from.
  UserFunction function{};  ///< For the method `function`; only Python can supply it.
};

/// What a variant needs for one clip.
struct Cost {
  double memory = 0;       ///< Peak bytes, beyond the clip itself and its scorer.
  double work = 0;         ///< Time, where real PCP takes 1 for each sample of the clip.
  double shared_work = 0;  ///< The part of that which a method does once for all its refinements.
};

/// What a method tells of its work on one clip. It is saved with the scores.
struct Trace {
  std::map<std::string, double, std::less<>> seconds;  ///< By stage and solver step.
  std::optional<PcpSummary> solver;
  std::vector<std::string> warnings;
  std::optional<ProgramOutput> program{};  ///< If another process did the work.
  Contour pitch{};                         ///< In Hz, if the method went by one.
};

/// One clip, as a method gets it.
struct Job {
  const Clip& clip;
  const Recording& recording;  ///< Only an oracle may look at its true sources.
  /// A path where the method may make a folder of its own, which is removed afterwards.
  std::filesystem::path scratch;
  /// Takes the share of the work that is done, from 0 to 1. After an answer of `cancel` the method
  /// should return soon, with anything. Call it from one thread at a time.
  std::function<Progress(double)> progress;
  Trace trace{};
  const OpenClip* opened = nullptr;  ///< In a run, what `recording` is a part of.
};

/// The voice and the accompaniment; or an outside system's stems, each with its reference.
using Estimates = std::variant<SourcePair, std::vector<SourceGroup>>;

/// Gives a clip's estimates. It is called once for each recipe, so that those share the work
/// that came before. The job lasts until then; its progress and trace are of that recipe.
using Renderer = std::function<Estimates(const Recipe&)>;

/// The renderer of a method that has no refinements, and so hands over its estimates once.
Renderer finished(SourcePair estimates);
Renderer finished(std::vector<SourceGroup> estimates);

/// Which of a config's shared sections a method's estimates depend on.
enum class Uses {
  nothing,
  stft,
  solver,        ///< The STFT too. The method then has one variant for each k and refinement.
  solver_alone,  ///< Not the STFT or the refinements, and k is the entry's or the method's own.
};

/// What a variant has to do with a dataset's labels.
struct LabelUse {
  std::set<Label> seen{};     ///< With any, it is an oracle.
  bool tracks_pitch = false;  ///< Its trace then has a pitch, which any labels score.
};

/// A way to separate a clip. Each is declared by a file in builtin/; the config's schema, the
/// records' keys and the lists of methods all follow from these declarations.
///
/// Its functions may run on many threads at once, and throw InputError for what they cannot use.
struct Method {
  /// How a config asks for it. For an outside system, which the user names, it is the name of the
  /// first setting instead, as in {"name": "mine", "command": […]}.
  std::string name;
  std::string description;
  Role role = Role::baseline;
  /// Part of its records' keys. Raise it with any change that can move this method's scores.
  int version = 1;
  std::size_t channels = 1;  ///< The fewest that the mixture may have; 0 if it reads no audio.
  Uses uses = Uses::stft;
  std::vector<Setting> settings{};

  std::function<Cost(const Setup&, const ClipShape&)> cost;
  std::function<Renderer(const Setup&, Job&)> separate;

  // The rest may be left out.

  std::optional<double> own_k{};  ///< The default under `Uses::solver_alone`.
  std::function<LabelUse(const Setup&)> labels = [](const Setup&) { return LabelUse{}; };

  /// Throws if settings that are each in range do not go together.
  std::function<void(const Json& settings)> validate{};

  /// Whether the user's program or function takes a setting of this name, in `kOwnSettings`.
  std::function<bool(const Json& settings, const std::string& name)> takes{};

  /// Rewrites relative paths in the settings that exist only from the config's folder.
  std::function<void(Json& settings, const std::filesystem::path& config_folder)> locate{};
  /// The files that every clip's estimates depend on. Their contents are part of the keys.
  std::function<std::vector<std::filesystem::path>(const Setup&)> shared_files{};
  /// Likewise, those of one clip.
  std::function<Stems(const Setup&, const Clip&)> clip_files{};
  /// For a dry run: throws what `separate` would, without running anything.
  std::function<void(const Setup&, const Clip&, const OpenClip&)> check{};
  /// In place of `separate`: the file that has museval's scores for a clip.
  std::function<std::filesystem::path(const Setup&, const Clip&)> scores_file{};

  [[nodiscard]] bool needs_audio() const { return channels > 0; }
  [[nodiscard]] bool named_by_user() const { return role == Role::external; }
  [[nodiscard]] bool only_reads_files() const { return clip_files || scores_file; }

  /// Whether an entry of this method follows the config's `stft`, `solver`, `k` or `refinements`.
  [[nodiscard]] bool follows(const Json& entry, const std::string& section) const;
};

/// Every method, in the order of the tables' rows.
const std::vector<Method>& methods();

/// The method that an entry of a config's `methods` asks for; null if there is none.
const Method* method_for(const Json& entry);

}  // namespace qpcp
