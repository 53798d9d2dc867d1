#include "runner/store/provenance.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include "base/compute/system.hpp"
#include "generated/build_info.hpp"
#include "qpcp/audio/libraries.hpp"
#include "qpcp/compute/blas.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/digest.hpp"
#include "runner/store/record.hpp"

namespace qpcp {
namespace {

/// Its model, or else its architecture.
std::string processor_name() {
  const std::string model = internal::processor_model();
  utsname system{};
  return model.empty() && uname(&system) >= 0 ? system.machine : model;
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

}  // namespace qpcp
