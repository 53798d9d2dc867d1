#include "qpcp/runner/provenance.hpp"

#include <fmt/core.h>
#include <fstream>

#include "qpcp/audio/libraries.hpp"
#include "qpcp/compute/blas.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/generated/build_info.hpp"
#include "qpcp/io/digest.hpp"
#include "qpcp/runner/record.hpp"

namespace qpcp {
namespace {

std::string processor_name() {
  std::ifstream cpuinfo("/proc/cpuinfo");
  for (std::string line; std::getline(cpuinfo, line);) {
    if (const std::size_t colon = line.find(": ");
        line.starts_with("model name") && colon != std::string::npos) {
      return line.substr(colon + 2);
    }
  }
  return "unknown";
}

}  // namespace

std::string version_text() {
  return fmt::format("{} (commit {})", generated::kVersion, generated::kCommit);
}

Json provenance() {
  Json libraries = Json::parse(generated::kLibraryVersions);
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
