// The calls and the members that programs know from version 0.1, in terms of the pipeline.

#include <fmt/format.h>

#include "qpcp/separation/masks.hpp"
#include "qpcp/separation/pipeline.hpp"
#include "qpcp/separation/refine.hpp"
#include "qpcp/separation/separator.hpp"
#include "separation/internal/step_plan.hpp"

namespace qpcp {
namespace {

using internal::Product;
using internal::Work;

const std::map<std::string, bool Refinement::*> kSwitches{
    {"harmonic", &Refinement::harmonic},       {"gate", &Refinement::gate},
    {"fluctuation", &Refinement::fluctuation}, {"sinusoids", &Refinement::sinusoids},
    {"reweight", &Refinement::reweight},       {"balance", &Refinement::balance},
    {"voicing", &Refinement::voicing},         {"residual", &Refinement::residual},
    {"spatial", &Refinement::spatial}};

void require_positive(const char* name, double value, bool or_zero = false) {
  if (!std::isfinite(value) || value < 0 || (value == 0 && !or_zero)) {
    throw std::invalid_argument(fmt::format("{} is {}; it must be finite and {}", name, value,
                                            or_zero ? "not negative" : "positive"));
  }
}

}  // namespace

Refinement::operator Recipe() const {
  require_positive("low_cut_hz", low_cut_hz, true);
  Recipe recipe{others};
  for (const auto& [name, member] : kSwitches) {
    if (this->*member) {
      recipe.stages[name] = 0;
    }
  }
  if (mask != Mask::none) {
    recipe.stages[mask == Mask::soft ? "soft" : "binary"] = 0;
  }
  if (low_cut_hz > 0) {
    recipe.stages["low-cut"] = low_cut_hz;
  }
  return recipe;
}

Refinement parse_recipe(std::string_view recipe) {
  Refinement refinement;
  for (const auto& [name, number] : Recipe::parse(recipe).stages) {
    if (kSwitches.contains(name)) {
      refinement.*kSwitches.at(name) = true;
    } else if (name == "soft" || name == "binary") {
      refinement.mask = name == "soft" ? Mask::soft : Mask::binary;
    } else {
      (name == "low-cut" ? refinement.low_cut_hz : refinement.others[name]) = number;
    }
  }
  return refinement;
}

Refinement best_refinement() {
  return parse_recipe("best");
}

Refinement informed_refinement() {
  return parse_recipe("informed");
}

Spectrogram refine_voice(const Spectrogram& mixture, const Spectrogram& sparse, const Grid& grid,
                         const Refinement& refinement) {
  check_same_shape(mixture, sparse);
  require_positive("bin_hz", grid.bin_hz);
  require_positive("frame_seconds", grid.frame_seconds);
  const internal::Plan plan(refinement);
  if (plan.computed.contains(Product::mask) || !plan.stereo_steps.empty()) {
    throw std::invalid_argument("the informed stages need Separation::render, not refine_voice");
  }
  if (!Recipe(refinement).sees().empty()) {
    throw std::invalid_argument("the labelled stages need Pipeline::separate, not refine_voice");
  }
  Work work{.mixture = mixture, .grid = grid, .voice = sparse};
  for (std::size_t step = 0; step < plan.steps.size() && !sparse[0].is_empty(); ++step) {
    plan.steps[step].run(work);
  }
  return std::move(work.voice);
}

struct Separation::Solved {
  Solved(Signal signal, PipelineSettings settings)
      : mixture(std::move(signal)), pipeline(mixture, std::move(settings)) {}

  Signal mixture;
  Pipeline pipeline;
};

Separation::Separation(const Signal& mixture, Field method, const Framing& framing,
                       const PcpOptions& options)
    : solved_(std::make_unique<Solved>(mixture, PipelineSettings{method, options, framing})) {
  PipelineReport report;
  solved_->pipeline.separate({}, {}, &report);
  summary_ = std::move(report.solves.at(0));
  analysis_seconds_ = report.analysis_seconds;
}

Separation::~Separation() = default;

SourcePair Separation::render(const Refinement& refinement) const {
  return solved_->pipeline.separate(refinement);
}

double Separation::memory(std::size_t length, Field method, const Framing& framing,
                          const PcpOptions& options, const Refinement& refinement) {
  const auto bytes = [&](const Refinement& recipe) {
    return Pipeline::cost({method, options, framing}, recipe, 1, 2, length).memory;
  };
  return std::max(bytes({}), bytes(refinement)) + 2 * sizeof(double) * static_cast<double>(length);
}

SourcePair separate_song(const Signal& song, const SongOptions& options) {
  return Pipeline(song, song_settings(options)).separate(options.refinement, [&](double share) {
    if (options.progress) {
      options.progress(share);
    }
    return Progress::proceed;
  });
}

double song_memory(int rate, std::size_t channels, std::size_t frames, const SongOptions& options) {
  return Pipeline::cost(song_settings(options), options.refinement, rate, channels, frames).memory;
}

}  // namespace qpcp
