#pragma once

#include <string>

#include "qpcp/io/json.hpp"

namespace qpcp {

/// "0.1.0 (commit 1a2b3c4d5e6f)".
std::string version_text();

/// The version and commit, the compiler, library versions, the BLAS kernel and the processor.
Json provenance();

/// A call of qpcp that added to a run's folder.
struct Call {
  std::string id;    ///< Empty for all the calls of formats before 4, whose records name none.
  std::string date;  ///< Of its start, in UTC.
  Json provenance;
  Json execution;           ///< Its shard, jobs and time taken.
  std::size_t results = 0;  ///< How many of the run's present results it computed.

  /// This process, now.
  static Call begin(int jobs);

  /// What a record's provenance tells of its call.
  static Call of_record(Json provenance);

  /// The provenance of a record that this call has just computed.
  [[nodiscard]] Json stamp() const;
};

/// A member as text on one line, whatever a damaged file has made of it; empty if there is none.
std::string text_in(const Json& provenance, const char* key);

/// "0.1.0 (commit 1a2b3c4d5e6f, GNU 12.2.0, Release)".
std::string build_named_by(const Json& provenance);

}  // namespace qpcp
