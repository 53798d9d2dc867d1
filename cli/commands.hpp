#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "qpcp/compute/parallel.hpp"
#include "qpcp/separation/song.hpp"
#include "qpcp/solver/options.hpp"

// Each command takes its parsed arguments and returns the exit status. main.cpp alone parses.

namespace qpcp::cli {

using Path = std::filesystem::path;

struct RunArguments {
  Path config;
  std::optional<Path> data;
  std::optional<Path> out;
  int jobs = available_cores();
  std::optional<double> memory_gb;
  std::string shard = "1/1";
  bool dry_run = false;
};
int run_command(const RunArguments& arguments);

struct DemoArguments {
  RunArguments run;
  std::optional<Path> export_folder;
};
int demo_command(const DemoArguments& arguments);

struct ReportArguments {
  std::vector<Path> folders;
  std::optional<Path> out;
};
int report_command(const ReportArguments& arguments);

struct CompareArguments {
  Path a;
  Path b;
  double tolerance = 0.01;
};
int compare_command(const CompareArguments& arguments);

struct SeparateArguments {
  Path file;
  Path out;
  SongOptions song;
  std::string recipe = "best";
  int jobs = available_cores();
};
int separate_command(const SeparateArguments& arguments);

enum class EvalMetric { sources, images, v4 };

struct EvalArguments {
  std::vector<Path> references;
  std::vector<Path> estimates;
  std::optional<EvalMetric> metric;
  bool permute = false;
  bool trim = false;
  bool json = false;
  std::optional<Path> museval;
  int jobs = available_cores();
};
int eval_command(const EvalArguments& arguments);

struct DecomposeArguments {
  Path file;
  Path out;
  std::optional<Field> field;
  PcpOptions solver;
  int jobs = available_cores();
};
int decompose_command(const DecomposeArguments& arguments);

}  // namespace qpcp::cli
