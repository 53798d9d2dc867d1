#pragma once

#include <string>

#include "qpcp/audio/signal.hpp"

namespace qpcp {

/// The bytes of a WAV file with 32-bit float samples, which cannot clip.
std::string encode_wav(const Signal& signal);

/// The bytes of an Ogg Vorbis file, for listening.
std::string encode_vorbis(const Signal& signal);

}  // namespace qpcp
