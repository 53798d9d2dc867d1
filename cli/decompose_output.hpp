#pragma once

#include "datasets/matrices/problem.hpp"
#include "datasets/pictures/footage.hpp"
#include "qpcp/io/json.hpp"

namespace qpcp::cli {

/// The folder that `decompose` writes. Its methods throw OutputError.
class DecomposeOutput {
 public:
  /// `footage` is null for an array. Throws InputError if an output would harm the input.
  DecomposeOutput(std::filesystem::path input, std::filesystem::path folder, const Problem& problem,
                  const Footage* footage);

  /// Writes the parts and summary.json, and for footage its pictures and any mask. Removes the
  /// files of an earlier call that would pass for these.
  void write(const PcpResult<AnyMatrix>& result, std::optional<double> threshold) const;

  /// The files and folders with the parts.
  [[nodiscard]] const std::vector<std::filesystem::path>& paths() const { return paths_; }

 private:
  void write_pictures(const PcpResult<AnyMatrix>& result, std::optional<double> threshold,
                      Json& summary) const;
  void remove_stale_files(const Json& summary) const;

  std::filesystem::path input_;
  std::filesystem::path folder_;
  const Problem& problem_;
  const Footage* footage_;
  std::vector<std::filesystem::path> paths_;
};

}  // namespace qpcp::cli
