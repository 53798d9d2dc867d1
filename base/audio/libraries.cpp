#include "qpcp/audio/libraries.hpp"

#include <fftw3.h>
#include <sndfile.h>
#include <soxr.h>

namespace qpcp {

std::map<std::string, std::string> audio_libraries() {
  return {{"fftw", fftw_version}, {"sndfile", sf_version_string()}, {"soxr", soxr_version()}};
}

}  // namespace qpcp
