#include "cli/running.hpp"

#include <fmt/format.h>

#include "cli/console.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp::cli {
namespace {

void announce_batch(const Batch& batch, std::string_view kind_of_clip) {
  const RunOptions& options = batch.options();
  std::size_t clips = 0;
  std::size_t busy_clips = 0;
  std::size_t possible = 0;
  std::size_t pending = 0;
  for (std::size_t clip = 0; clip < batch.clips().size(); ++clip) {
    clips += options.shard.has(clip) ? 1 : 0;
    busy_clips += batch.pending(clip).empty() ? 0 : 1;
    pending += batch.pending(clip).size();
    possible += std::ranges::count(batch.clips()[clip].tasks, "", &Task::problem);
  }
  const int cores = std::min(options.jobs, available_cores());
  if (options.repeats > 0) {
    say(fmt::format("{}: {} to compute afresh, one at a time on {}", counted(clips, kind_of_clip),
                    counted(pending, "result"), counted(cores, "core")));
    return;
  }
  say(fmt::format("{}: {} to compute, {} already in {}", counted(clips, kind_of_clip),
                  counted(pending, "result"), possible - pending, options.folder.string()));
  if (batch.clips_at_once() < std::min<std::size_t>(cores, busy_clips)) {
    say(fmt::format("Memory fits only {} at a time: each needs up to {} of {}.",
                    counted(batch.clips_at_once(), "clip"), format_bytes(batch.memory_per_clip()),
                    format_bytes(options.memory)));
  }
}

}  // namespace

void announce(const Run& run) {
  say_each("note", run.notes());
  if (run.tuning() != nullptr) {
    announce_batch(*run.tuning(), "tuning clip");
  }
  if (run.test() != nullptr) {
    announce_batch(*run.test(), run.tuning() == nullptr ? "clip" : "test clip");
  }
}

Results execute_with_progress(Run& run) {
  const auto announced = std::ssize(run.notes());
  Results results = [&] {
    ProgressBar bar;
    return run.execute([&](double share) { bar.update(share); });
  }();
  say_each("note", {run.notes().begin() + announced, run.notes().end()});
  return results;
}

}  // namespace qpcp::cli
