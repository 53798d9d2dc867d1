#pragma once

#include <map>
#include <string>

namespace qpcp {

/// The versions, by name, of the audio libraries loaded at run time.
std::map<std::string, std::string> audio_libraries();

}  // namespace qpcp
