#include "separation/rpca_f0.hpp"

#include "datasets/voice_labels.hpp"
#include "qpcp/solver/spellings.hpp"
#include "runner/methods/trace.hpp"

namespace qpcp {
namespace {

LabelUse f0_label_use(const Setup& setup) {
  return {setup.settings["pitch"] == "labels" ? std::set{Label::pitch} : std::set<Label>{}, true};
}

RpcaF0Settings f0_settings(const Setup& setup) {
  return {named<Field>(setup.settings["field"].get<std::string>()), setup.solver,
          setup.settings["mask"] == "binary"};
}

Renderer separate_with_f0(const Setup& setup, Job& job) {
  RpcaF0Settings settings = f0_settings(setup);
  if (Labels labels = read_labels(job.clip, f0_label_use(setup).seen, setup.load);
      !labels.empty()) {
    settings.pitch = std::move(labels[Label::pitch]);
  }
  PipelineReport report;
  SourcePair parts =
      separate_by_rpca_f0(job.recording.mixture, std::move(settings), job.progress, report);
  add_to_trace(job.trace, report, setup.solver);
  return finished(std::move(parts));
}

Cost f0_cost(const Setup& setup, const ClipShape& shape) {
  const PipelineCost cost = rpca_f0_cost(f0_settings(setup), shape.rate, shape.frames);
  return {cost.memory, cost.work};
}

}  // namespace

std::vector<Method> rpca_f0_methods() {
  return {{.name = "rpca-f0",
           .description = "RPCA-F0: PCP's mask, times a comb on the pitch that it shows. Mono.",
           .uses = Uses::solver_alone,
           .settings = {{"field", "real is the paper's; complex solves with the phase.",
                         any_name_of({"real", "complex"}), "real"},
                        {"mask", "soft, or binary: where the soft one is over a half.",
                         any_name_of({"soft", "binary"}), "soft"},
                        {"pitch", "tracked, or labels: the dataset's, which makes it an oracle.",
                         any_name_of({"tracked", "labels"}), "tracked"}},
           .cost = f0_cost,
           .separate = separate_with_f0,
           .own_k = 0.8,
           .labels = f0_label_use}};
}

}  // namespace qpcp
