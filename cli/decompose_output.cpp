#include "cli/decompose_output.hpp"

#include <fmt/format.h>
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

/// The files that the call which wrote this summary may have left, besides its .npy files.
std::set<fs::path> files_beside(const fs::path& file) {
  std::error_code ignored;
  const Json summary = fs::is_regular_file(file, ignored)
                           ? Json::parse(read_file(file), nullptr, /*allow_exceptions=*/false)
                           : Json();
  if (!summary.contains("history") || !summary["history"].contains("primal_residual")) {
    return {};
  }
  std::set<fs::path> files{"low_rank.csv", "sparse.csv", "low_rank.mat", "sparse.mat"};
  for (const Json& name : summary.value("pictures", Json::array())) {
    const fs::path picture = name.is_string() ? name.get<std::string>() : "";
    const fs::path part = picture.has_parent_path() ? picture.parent_path() : picture.stem();
    if (picture == kOverview || std::ranges::count(kPartNames, part) > 0) {
      files.insert(picture);
    }
  }
  return files;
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
  if (std::error_code absent; fs::equivalent(input_, folder_, absent)) {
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
      summary["pictures"].push_back(file.lexically_relative(folder_).string());
    }
    shown.emplace_back(parts[part]);
  }
  write_png(folder_ / kOverview, overview_of(shown));
  summary["pictures"].push_back(kOverview);
}

void DecomposeOutput::remove_stale_files(const Json& summary) const {
  std::set<fs::path> stale = files_beside(folder_ / kSummary);
  for (const fs::path& fresh : paths_) {
    stale.erase(fresh.filename());
  }
  for (const Json& fresh : summary.value("pictures", Json::array())) {
    stale.erase(fresh.get<std::string>());
  }
  std::vector<std::string> removed;
  for (const fs::path& name : stale) {
    std::error_code ignored;
    const fs::path file = folder_ / name;
    if (!fs::equivalent(file, input_, ignored) &&
        !fs::equivalent(file.parent_path(), input_, ignored) && fs::remove(file, ignored)) {
      removed.push_back(printable(file.string()));
    }
  }
  if (!removed.empty()) {
    say("note: removed what was of an earlier input: " + first_few(removed));
  }
}

}  // namespace qpcp::cli
