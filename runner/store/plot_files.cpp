#include "runner/store/plot_files.hpp"

#include <fmt/format.h>
#include <cstdlib>

#include "eval/report/canvas.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/process.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr const char* kConverter = "rsvg-convert";

fs::path pdf_beside(fs::path svg) {
  return svg.replace_extension(".pdf");
}

/// Returns why not, if it failed.
std::string convert_to_pdf(const fs::path& svg) {
  if (!find_program(kConverter)) {
    return fmt::format("plots also come as PDF if {} is installed; on Debian it is in librsvg2-bin",
                       kConverter);
  }
  const ProgramOutput pdf = run_program({kConverter, "--format=pdf", fs::absolute(svg)});
  if (!pdf.succeeded) {
    return fmt::format("{} has no PDF, since {} {}: {}", svg.string(), kConverter, pdf.ending,
                       printable(pdf.errors));
  }
  write_atomically(pdf_beside(svg), pdf.out);
  return "";
}

}  // namespace

std::string write_plots(const fs::path& folder, const std::vector<PlotSection>& sections) {
  make_folder(folder);
  remove_unfinished_writes(folder);
  std::map<fs::path, std::string_view> plots;
  for (const PlotSection& section : sections) {
    for (const Plot& plot : section.plots) {
      plots[folder / (plot.name + ".svg")] = plot.svg;
    }
  }
  // A PDF goes before its SVG changes, so that any which is there is up to date.
  for (const fs::path& file : list_folder(folder)) {
    const std::string old = file.extension() == ".svg" ? read_file(file) : "";
    if (is_drawn_here(old) && !(plots.contains(file) && plots[file] == old)) {
      fs::remove(pdf_beside(file));
      fs::remove(file);
    }
  }
  std::string obstacle;
  for (const auto& [file, svg] : plots) {
    const bool has_pdf = fs::exists(file) && fs::exists(pdf_beside(file));
    write_atomically(file, svg);
    if (!has_pdf && obstacle.empty() && std::getenv("QPCP_NO_PDF") == nullptr) {
      obstacle = convert_to_pdf(file);
    }
  }
  return obstacle;
}

}  // namespace qpcp
