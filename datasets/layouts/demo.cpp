#include <fmt/format.h>

#include "datasets/layouts/listing.hpp"
#include "qpcp/datasets/synthetic.hpp"

namespace qpcp {
namespace {

std::vector<Clip> demo_clips(const Dataset& dataset) {
  const DemoSet& demo = dataset.demo;
  std::vector<Clip> clips;
  for (std::size_t i = 0; i < demo.songs; ++i) {
    clips.push_back(make_clip(fmt::format("synthetic-{:02}", i + 1), [&] {
      return SyntheticSong{(demo.seed << 16) + i, demo.seconds};
    }));
  }
  return clips;
}

}  // namespace

std::vector<LayoutInfo> demo_layouts() {
  return {{.name = "demo",
           .description = "  (none: the songs are generated from a seed)",
           .list = demo_clips,
           .usual_rate = kSyntheticRate,
           .synthetic = true,
           .k = 1.5}};
}

}  // namespace qpcp
