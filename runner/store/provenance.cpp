#include "runner/store/provenance.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>
#include <array>
#include <ctime>
#include <random>

#include "base/compute/system.hpp"
#include "generated/build_info.hpp"
#include "qpcp/audio/libraries.hpp"
#include "qpcp/compute/blas.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/digest.hpp"
#include "qpcp/io/text.hpp"
#include "runner/store/record.hpp"

namespace qpcp {
namespace {

/// Its model, or else its architecture.
std::string processor_name() {
  const std::string model = internal::processor_model();
  utsname system{};
  return model.empty() && uname(&system) >= 0 ? system.machine : model;
}

/// "2016-01-07T09:30:00Z".
std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts));
  return text.data();
}

}  // namespace

std::string version_text() {
  return fmt::format("{} (commit {})", generated::kVersion, generated::kCommit);
}

Json provenance() {
  Json libraries = parse_json(generated::kLibraryVersions);
  libraries.update(audio_libraries());
  libraries["openblas"] = blas_build();
  libraries["openssl"] = digest_library();
  return {{"version", generated::kVersion},      {"commit", generated::kCommit},
          {"algorithm", kAlgorithmVersion},      {"compiler", generated::kCompiler},
          {"build_type", generated::kBuildType}, {"libraries", libraries},
          {"blas_kernel", blas_kernel()},        {"cpu", processor_name()},
          {"cores", available_cores()}};
}

Call Call::begin(int jobs) {
  std::random_device random;
  return {fmt::format("{:08x}{:08x}", random(), random()),
          utc_now(),
          qpcp::provenance(),
          {{"jobs", jobs}}};
}

Call Call::of_record(Json provenance) {
  Call call{
      text_in(provenance, "call"), text_in(provenance, "date"), {}, {{"jobs", provenance["jobs"]}}};
  for (const char* key : {"call", "date", "jobs"}) {
    provenance.erase(key);
  }
  call.provenance = std::move(provenance);
  return call;
}

Json Call::stamp() const {
  Json stamped = provenance;
  stamped.update({{"call", id}, {"date", utc_now()}, {"jobs", execution["jobs"]}});
  return stamped;
}

std::string text_in(const Json& provenance, const char* key) {
  if (!provenance.contains(key)) {
    return "";
  }
  const Json& value = provenance[key];
  return printable(value.is_string() ? value.get<std::string>() : value.dump());
}

std::string build_named_by(const Json& provenance) {
  return fmt::format("{} (commit {}, {}, {})", text_in(provenance, "version"),
                     text_in(provenance, "commit"), text_in(provenance, "compiler"),
                     text_in(provenance, "build_type"));
}

}  // namespace qpcp
