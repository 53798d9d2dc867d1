#include "cli/decompose_output.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <array>
#include <set>

#include "cli/console.hpp"
#include "cli/decompose_report.hpp"
#include "datasets/pictures/footage_array.hpp"
#include "datasets/pictures/overview.hpp"
#include "datasets/pictures/picture_file.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "separation/foreground.hpp"

namespace qpcp::cli {
namespace {

constexpr std::array kPartNames{"low_rank", "sparse", "mask"};
constexpr const char* kOverview = "overview.png";
constexpr const char* kSummary = "summary.json";

/// How the summary lists a file of this folder.
std::string name_within(const fs::path& folder, const fs::path& file) {
  return printable(file.lexically_relative(folder).string());
}

/// The parts, besides .npy files, that the call which wrote this summary may have left.
std::set<std::string> names_beside(const fs::path& file) {
  std::error_code ignored;
  const Json summary = fs::is_regular_file(file, ignored)
                           ? Json::parse(read_file(file), nullptr, /*allow_exceptions=*/false)
                           : Json();
  std::set<std::string> names;
  if (summary.contains("history") && summary["history"].contains("primal_residual")) {
    names = {"low_rank.csv", "sparse.csv", "low_rank.mat", "sparse.mat"};
    for (const Json& name : summary.value("pictures", Json::array())) {
      if (name.is_string()) {
        names.insert(name.get<std::string>());
      }
    }
  }
  return names;
}

}  // namespace

DecomposeOutput::DecomposeOutput(fs::path input, fs::path folder, const Problem& problem,
                                 const Footage* footage)
    : input_(std::move(input)), folder_(std::move(folder)), problem_(problem), footage_(footage) {
  const std::vector<fs::path> low_rank = problem.outputs(folder_ / kPartNames[0]);
  const std::vector<fs::path> sparse = problem.outputs(folder_ / kPartNames[1]);
  for (std::size_t format = 0; format < low_rank.size(); ++format) {
    paths_.insert(paths_.end(), {low_rank[format], sparse[format]});
  }
  if (footage != nullptr) {
    for (std::size_t part = 0; part < (footage->is_still() ? 2 : 3); ++part) {
      paths_.push_back(footage->output(folder_ / kPartNames[part]));
    }
    paths_.push_back(folder_ / kOverview);
  }
  for (const fs::path& output : paths_) {
    require_distinct(input_, output);
  }
  if (std::error_code absent; is_folder(input_) && fs::equivalent(input_, folder_, absent)) {
    throw InputError(input_, "would get the overview among its frames; choose another --out");
  }
}

void DecomposeOutput::write(const PcpResult<AnyMatrix>& result,
                            std::optional<double> threshold) const {
  make_folder(folder_);
  parallel_for(2, [&](std::size_t part) {
    problem_.write(problem_.outputs(folder_ / kPartNames[part]),
                   part == 0 ? result.low_rank : result.sparse);
  });
  Json summary = summary_with_choices(result.summary);
  if (footage_ != nullptr) {
    write_pictures(result, threshold, summary);
  }
  remove_stale_files(summary);
  write_atomically(folder_ / kSummary, to_text(summary));
}

void DecomposeOutput::write_pictures(const PcpResult<AnyMatrix>& result,
                                     std::optional<double> threshold, Json& summary) const {
  std::vector<std::vector<Picture>> parts;
  parts.push_back(frames_of(result.low_rank, problem_.layout(), footage_->format()));
  parts.push_back(absolute(frames_of(result.sparse, problem_.layout(), footage_->format())));
  if (!footage_->is_still()) {
    const Foreground foreground = find_foreground(moduli_of(parts.back()), threshold);
    parts.push_back(frames_of(foreground.mask));
    summary["threshold"] = foreground.threshold;
    if (!threshold) {
      say(fmt::format("note: chose the mask's threshold, as with --threshold {:.4g}",
                      foreground.threshold));
    }
  }
  std::vector shown{std::cref(footage_->frames())};
  for (std::size_t part = 0; part < parts.size(); ++part) {
    for (const fs::path& file : footage_->write(folder_ / kPartNames[part], parts[part])) {
      summary["pictures"].push_back(name_within(folder_, file));
    }
    shown.emplace_back(parts[part]);
  }
  write_png(folder_ / kOverview, overview_of(shown));
  summary["pictures"].push_back(kOverview);
}

void DecomposeOutput::remove_stale_files(const Json& summary) const {
  std::set<std::string> stale = names_beside(folder_ / kSummary);
  for (const fs::path& fresh : paths_) {
    stale.erase(name_within(folder_, fresh));
  }
  for (const Json& fresh : summary.value("pictures", Json::array())) {
    stale.erase(fresh.get<std::string>());
  }
  std::vector<std::string> removed;
  for (const fs::path& place :
       {folder_, folder_ / kPartNames[0], folder_ / kPartNames[1], folder_ / kPartNames[2]}) {
    std::error_code ignored;
    for (const fs::path& file : list_folder(place)) {
      if (stale.contains(name_within(folder_, file)) && !fs::equivalent(file, input_, ignored) &&
          fs::remove(file, ignored)) {
        removed.push_back(printable(file.string()));
        ::rmdir(place.c_str());  // Only if that was its last file.
      }
    }
  }
  if (!removed.empty()) {
    say(fmt::format("note: removed {}, of an earlier input", first_few(removed)));
  }
}

}  // namespace qpcp::cli
