#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "qpcp/eval/analysis.hpp"
#include "qpcp/io/json.hpp"

namespace qpcp {

/// By their keys in a config, such as "stft.window", the `setting_text` of some settings.
using SettingTexts = std::map<std::string, std::string>;

/// One spelling for each value, so that 3 and 3.0 are both "3".
std::string setting_text(const Json& value);

struct DeclaredRow {
  std::string label;    ///< The paper's name for the method.
  std::string variant;  ///< The label of ours that corresponds; empty if none does.
  std::string source;
  Scores scores;
  Scores daggers;           ///< Defined where the paper prints a dagger.
  bool same_method = true;  ///< If not, ours only stands beside it, and reproduces nothing.
};

/// A paper's table, as a config's `published` declares it.
struct DeclaredTable {
  std::string name;
  std::string paper;
  std::size_t clips;
  std::string names_sha256;  ///< Of the clips' names, one a line; empty if they are unknown.
  Average average;
  bool v4;  ///< Whether its figures are BSS Eval v4's.
  std::vector<DeclaredRow> rows;
  SettingTexts settings{};  ///< Those of the paper's that are known.
};

/// `published` must fit the schema of configs.
std::vector<DeclaredTable> read_published(const Json& published);

/// The table of Chan and Yang (2016) for a layout, if they have one, from the shipped configs.
std::vector<DeclaredTable> chan_and_yang(std::string_view layout);

// The same tables in the types of version 0.1.

struct PublishedRow {
  std::string_view method;
  std::size_t source;
  Scores scores;
  Scores daggers{};
};

struct PublishedTable {
  std::string_view name;
  std::string_view layout;
  double k;
  std::size_t clips;
  std::vector<PublishedRow> rows;
};

/// Null if there is none for this layout.
const PublishedTable* published_table(std::string_view layout);

}  // namespace qpcp
