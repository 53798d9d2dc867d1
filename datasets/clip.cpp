#include "qpcp/datasets/clip.hpp"

namespace qpcp {

std::vector<AudioSource> Stems::all() const {
  std::vector<AudioSource> sources{voice};
  sources.insert(sources.end(), accompaniment.begin(), accompaniment.end());
  if (mixture) {
    sources.push_back(*mixture);
  }
  return sources;
}

}  // namespace qpcp
