#include "eval/report/html.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <span>

#include "eval/report/markup.hpp"
#include "generated/report_style.hpp"
#include "qpcp/io/digest.hpp"

namespace qpcp {
namespace {

// A large study must leave the page readable, and small enough to mail.
constexpr std::size_t kMostItems = 200;
constexpr std::size_t kMostTableRows = 5000;
constexpr std::size_t kRowsWithoutScrolling = 40;
constexpr std::size_t kMostPreviews = 16;  ///< For one clip.

template <typename Item>
std::span<const Item> at_most(std::size_t count, const std::vector<Item>& items) {
  return std::span(items).first(std::min(count, items.size()));
}

std::string html_list(const std::vector<std::string>& items, std::string_view style) {
  std::string html;
  for (const std::string& item : at_most(kMostItems, items)) {
    html += fmt::format("<li>{}</li>\n", escape_markup(item));
  }
  if (items.size() > kMostItems) {
    html +=
        fmt::format("<li>And {} more, which qpcp report prints.</li>\n", items.size() - kMostItems);
  }
  return items.empty() ? "" : fmt::format("<ul class=\"{}\">\n{}</ul>\n", style, html);
}

std::string html_table(Table table) {
  if (table.rows.size() > kMostTableRows) {
    table.rows.resize(kMostTableRows);
    table.notes.push_back(
        fmt::format("Only the first {} rows are shown. The CSV files have all.", kMostTableRows));
  }
  const auto style = [&](std::size_t col) {
    return col < table.label_columns ? "" : " class=\"number\"";
  };
  // Every cell of a column leaves room for its longest detail, so that digits line up.
  std::vector<std::size_t> detail_width(table.header.size());
  for (const std::vector<Cell>& row : table.rows) {
    for (std::size_t col = 0; col < row.size(); ++col) {
      detail_width[col] = std::max(detail_width[col], code_points(row[col].detail));
    }
  }
  const auto suffix = [&](const Cell& cell, std::size_t col) {
    return (col < table.label_columns
                ? ""
                : fmt::format("<span class=\"marks\">{}</span>", marks_of(cell))) +
           (detail_width[col] == 0
                ? ""
                : fmt::format("<span class=\"detail\" style=\"width: {}ch\">{}</span>",
                              detail_width[col], escape_markup(cell.detail)));
  };
  std::string html = fmt::format(
      "<div class=\"scroll{}\"><table>\n<caption>{}</caption>\n<thead><tr>",
      table.rows.size() > kRowsWithoutScrolling ? " long" : "", escape_markup(table.caption));
  for (std::size_t col = 0; col < table.header.size(); ++col) {
    html += fmt::format("<th{}>{}{}</th>", style(col), escape_markup(table.header[col]),
                        suffix({}, col));
  }
  html += "</tr></thead>\n<tbody>\n";
  for (const std::vector<Cell>& row : table.rows) {
    html += "<tr>";
    for (std::size_t col = 0; col < row.size(); ++col) {
      html += fmt::format("<td{}>{}{}</td>", style(col), escape_markup(row[col].text),
                          suffix(row[col], col));
    }
    html += "</tr>\n";
  }
  return html + "</tbody></table></div>\n" + html_list(table.notes, "notes");
}

std::string collapsed(std::string_view summary, const std::string& html) {
  return fmt::format("<details><summary>{}</summary>\n{}</details>\n", summary, html);
}

Table clip_table(const ScoreSheet& sheet) {
  Table table{"Scores in dB", {"Clip", "Method", "Source", "Reference", "Estimate"}, 5, {}, {}};
  const std::vector<Metric> metrics = sheet.all_metrics();
  for (const Metric& metric : metrics) {
    table.header.emplace_back(metric.label());
  }
  const std::vector<std::string> sources = sheet.sources();
  for (const ScoreRow& row : sheet.rows) {
    for (const std::string& source : sources) {
      if (const Scores* scores = row.find(source);
          scores != nullptr && table.rows.size() <= kMostTableRows) {
        table.rows.push_back({{sheet.clips[row.clip]},
                              {sheet.short_label(row.variant)},
                              {source},
                              {row.origin(source).reference},
                              {row.origin(source).estimate}});
        for (const Metric& metric : metrics) {
          table.rows.back().push_back({format_decibels(scores->*metric.value)});
        }
      }
    }
  }
  return table;
}

std::string results_html(const ReportData& data, const Analysis& analysis) {
  std::string html;
  for (Table& table : report_tables(data, analysis)) {
    if (table.name == "main") {
      table.caption = analysis.options.average == Average::mean
                          ? "G-figures, ± half the 95% interval"
                          : "Medians, with 95% intervals from six clips on";
    }
    html += html_table(std::move(table));
  }
  if (!analysis.tests.empty()) {
    html += collapsed("Every test", html_table(tests_table(data.sheet, analysis)));
  }
  return html + collapsed("Every clip", html_table(clip_table(data.sheet)));
}

std::string previews_html(const std::vector<ClipPreviews>& previews) {
  if (previews.empty()) {
    return "<p>List clips under <code>report.clips</code> in the config, and run it again, to see "
           "and hear them here.</p>\n";
  }
  std::string html = fmt::format(
      "<p>Time runs to the right, and frequency up to {} Hz. Each image and sound is scaled to its "
      "own peak.</p>\n",
      kPreviewTopHz);
  for (const ClipPreviews& clip : previews) {
    html += fmt::format("<h3>{}</h3>\n", escape_markup(clip.clip));
    if (clip.rows.size() > kMostPreviews) {
      html += fmt::format("<p>The first {} of {}.</p>\n", kMostPreviews, clip.rows.size());
    }
    for (const PreviewRow& row : at_most(kMostPreviews, clip.rows)) {
      html += fmt::format("<h4>{}</h4>\n<div class=\"previews\">\n", escape_markup(row.label));
      for (const auto& [caption, preview] : row.parts) {
        html += fmt::format(
            "<figure><figcaption>{0}</figcaption>"
            "<img alt=\"Spectrogram: {0}\" src=\"data:image/png;base64,{1}\">"
            "<audio controls preload=\"metadata\" src=\"data:audio/ogg;base64,{2}\"></audio>"
            "</figure>\n",
            escape_markup(caption), base64(preview.png), base64(preview.ogg));
      }
      html += "</div>\n";
    }
  }
  return html;
}

}  // namespace

std::string html_report(const ReportData& data, const Analysis& analysis,
                        const std::vector<PlotSection>& plots) {
  std::string navigation;
  std::string body;
  const auto add_section = [&](const std::string& heading, const std::string& html) {
    const std::string id = replace_characters(lowercase(heading), {{' ', "-"}});
    navigation += fmt::format("<a href=\"#{}\">{}</a>\n", id, heading);
    body += fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n{}</section>\n", id, heading, html);
  };
  add_section("Results", results_html(data, analysis));
  if (!data.problems.empty() || !data.warnings.empty()) {
    add_section("Problems",
                html_list(data.problems, "problems") + html_list(data.warnings, "warnings"));
  }
  for (const PlotSection& section : plots) {
    std::string html = fmt::format("<p>{}</p>\n<div class=\"plots\">\n", section.explanation);
    for (const Plot& plot : section.plots) {
      html += plot.svg;
    }
    add_section(section.heading, html + "</div>\n");
  }
  add_section("Look and listen", previews_html(data.previews));
  add_section("Settings",
              "<p>To compute these figures again, run <code>qpcp repeat</code> on this report's "
              "folder. It needs only run.json, scores.csv and the dataset.</p>\n" +
                  collapsed("Config and provenance",
                            fmt::format("<pre>{}</pre>", escape_markup(data.settings))));
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<link rel=\"icon\" href=\"data:,\">\n<title>{0}</title>\n<style>\n{1}</style>\n</head>\n"
      "<body>\n<h1>{0}</h1>\n<nav>\n{2}</nav>\n{3}</body>\n</html>\n",
      escape_markup(data.run.title), generated::kReportStyle, navigation, body);
}

}  // namespace qpcp
