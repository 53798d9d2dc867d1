#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "qpcp/eval/score_sheet.hpp"
#include "qpcp/io/json.hpp"
#include "qpcp/solver/summary.hpp"

namespace qpcp {

/// The layout of records and of run.json. Raising it needs a migration from every earlier version.
inline constexpr int kFormatVersion = 4;

/// Part of every record's key. Raise it with any change that can move the scores of more than one
/// method; each also has a version of its own.
inline constexpr int kAlgorithmVersion = 2;

/// The SHA-256 of each input file, by its name in the dataset.
using InputHashes = std::map<std::string, std::string>;

/// Ends the name of the hash of what the files were read as.
inline constexpr std::string_view kLabelsHash = "(labels)";

/// Whether a clip's files were other ones. Builds differ in what they hash, and by what name.
bool is_other_audio(const InputHashes& a, const InputHashes& b);

/// All that a result depends on. Its hash names the record.
Json record_identity(const std::string& clip, const InputHashes& inputs, const Json& settings);

/// The folder of a clip's records, relative to the run's.
std::filesystem::path record_folder(const std::string& clip);

/// A path relative to the run's folder, without extension: the label made safe, then the key.
std::string record_name(const Json& identity, const std::string& label);

/// Whether two names are of one result, under whichever labels.
bool have_one_key(const std::string& name, const std::string& other);

/// The result of one variant on one clip.
struct Record {
  Json identity;
  double seconds = 0;                      ///< The clip's length.
  std::string criteria{};                  ///< As in `ScoreRow`, like the origins.
  std::map<std::string, Scores> scores{};  ///< By source. A figure that is not stored is NaN.
  std::map<std::string, double, std::less<>> timings{};  ///< Seconds, by stage and solver step.
  Json solver{};                                         ///< Its `summary_json`; null without one.
  std::vector<std::string> warnings{};
  std::map<std::string, SourceOrigin> origins{};
  /// The build, the machine, the `date`, the `jobs` and the `call`'s id. Null before format 4.
  Json provenance{};

  [[nodiscard]] ScoreRow as_row(std::size_t clip, std::size_t variant) const;
};

/// A solver's summary, with its history in columns.
Json summary_json(const PcpSummary& summary);

/// Writes `name`.json atomically.
void write_record(const std::filesystem::path& folder, const std::string& name,
                  const Record& record);

/// Nothing if there is no such file. Throws InputError if it is damaged, of an unknown format, or
/// not the record that its name says.
std::optional<Record> read_record(const std::filesystem::path& folder, const std::string& name);

/// Throws InputError unless this program can read a document with this "format".
void require_known_format(const Json& document, const std::filesystem::path& file);

}  // namespace qpcp
