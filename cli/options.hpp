#pragma once

#include <fmt/format.h>
#include <CLI/CLI.hpp>
#include <cmath>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "qpcp/audio/excerpt.hpp"
#include "qpcp/solver/spellings.hpp"

// The kinds of option that several commands take.

namespace qpcp::cli {

using Path = std::filesystem::path;

/// Like CLI::Range, but NaN is refused too.
inline CLI::Validator number_in(double low, double high) {
  return {[=](const std::string& text) {
            double value = NAN;
            return CLI::detail::lexical_cast(text, value) && value >= low && value <= high
                       ? ""
                       : fmt::format("is '{}', but must be a number from {} to {}", text, low,
                                     high);
          },
          ""};
}

/// An option whose values are the enumeration's spellings.
template <Spelled Enum, typename Target>
CLI::Option* add_choice(CLI::App& app, const std::string& flag, Target& target,
                        const std::string& help) {
  const auto store = [&target](const std::string& name) { target = named<Enum>(name); };
  return app.add_option_function<std::string>(flag, store, help)
      ->check(CLI::IsMember(names_of<Enum>()));
}

/// Paths go through strings, since reading one from a stream would stop at a space.
template <typename Target>
CLI::Option* add_path(CLI::App& app, const std::string& flag, Target& target,
                      const std::string& help) {
  const auto not_empty = [](const std::string& text) { return text.empty() ? "is empty" : ""; };
  CLI::Option* option = nullptr;
  if constexpr (std::is_same_v<Target, std::vector<Path>>) {
    option = app.add_option_function<std::vector<std::string>>(
        flag, [&target](const auto& texts) { target.assign(texts.begin(), texts.end()); }, help);
  } else {
    option = app.add_option_function<std::string>(
        flag, [&target](const std::string& text) { target = Path(text); }, help);
  }
  return option->type_name("PATH")->check(not_empty);
}

inline void add_jobs(CLI::App& app, int& jobs) {
  app.add_option("-j,--jobs", jobs, "Cores to use (default: all)")->check(number_in(1, 4096));
}

inline void add_tolerance(CLI::App& app, double& decibels) {
  app.add_option("--tolerance", decibels, "Exit with 1 if a score differs by more, in dB")
      ->check(number_in(0, 1e6))
      ->capture_default_str();
}

inline void add_excerpt(CLI::App& app, std::optional<Excerpt>& excerpt) {
  const auto add = [&](const char* flag, double Excerpt::*member, const char* help) {
    const auto store = [&excerpt, member](double seconds) {
      excerpt.emplace(excerpt.value_or(Excerpt{0, HUGE_VAL})).*member = seconds;
    };
    return app.add_option_function<double>(flag, store, help)->type_name("SECONDS");
  };
  add("--start", &Excerpt::start, "Take an excerpt from here (default: 0)")
      ->check(number_in(0, 1e6));
  add("--duration", &Excerpt::duration, "The excerpt's length (default: to the end)")
      ->check(number_in(0.01, 1e6));
}

inline constexpr const char* kHelpOnK = "Sets lambda = k / sqrt(max(m, n)); larger is sparser";

}  // namespace qpcp::cli
