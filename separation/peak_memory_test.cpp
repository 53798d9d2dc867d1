#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/separation/recipe.hpp"
#include "qpcp/separation/separator.hpp"
#include "qpcp/separation/song.hpp"
#include "tests/fields.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

/// Estimates are compared with the growth of the resident set. Short windows make the solves quick.
class PeakMemory : public testing::TestWithParam<Field> {
 protected:
  static constexpr std::size_t kFrames = 150'000;

  void SetUp() override {
    if (!reset_peak_memory()) {
      GTEST_SKIP() << "the peak cannot be measured here";
    }
  }

  /// Both take a number of samples. A short first call loads the code and the BLAS's buffers.
  static void expect_to_cover(const std::function<double(std::size_t)>& estimate,
                              const std::function<void(std::size_t)>& work) {
    with_cores(1, [&] {
      work(kFrames / 10);
      release_free_memory();
      reset_peak_memory();
      const double before = process_status_bytes("VmRSS:");
      work(kFrames);
      const double measured = process_status_bytes("VmHWM:") - before;
      EXPECT_GE(estimate(kFrames), measured);
      // At this size the solver's fixed workspaces are most of the estimate. They fade from that
      // for a long signal, whose bytes per sample must be near the measured ones.
      const double in_proportion = estimate(100 * kFrames) / 100;
      EXPECT_GE(in_proportion, 0.7 * measured);
      EXPECT_LE(in_proportion, 2 * measured);
    });
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, PeakMemory, kEveryField);

TEST_P(PeakMemory, OfASeparationIsCoveredByItsEstimate) {
  const Framing framing{256, 64};
  PcpOptions options = profile_options(Profile::fast);
  options.tolerance = 0.1;
  const Signal whole = noise(1, kFrames, 2, 22050);
  const Signal start = noise(1, kFrames / 10, 2, 22050);
  for (const char* recipe : {"none", "best", "informed+activity", "reweight+best"}) {
    SCOPED_TRACE(recipe);
    const Refinement refinement = parse_recipe(recipe);
    expect_to_cover(
        [&](std::size_t frames) {
          return Separation::memory(frames, GetParam(), framing, options, refinement);
        },
        [&](std::size_t frames) {
          const Separation separation(frames == kFrames ? whole : start, GetParam(), framing,
                                      options);
          EXPECT_EQ(separation.render(refinement).voice.frames(), frames);
        });
  }
}

TEST_P(PeakMemory, OfASongIsCoveredByItsEstimate) {
  // In the cheapest field, the peak lies in the steps after the solve, or in the song itself.
  using Cases = std::vector<std::pair<const char*, int>>;
  const Cases cases = GetParam() == Field::real
                          ? Cases{{"best", 22050}, {"informed", 22050}, {"informed", 192000}}
                          : Cases{{"informed", 44100}};
  for (const auto& recipe_and_rate : cases) {
    const char* recipe = recipe_and_rate.first;
    const int rate = recipe_and_rate.second;
    SCOPED_TRACE(testing::Message() << recipe << " at " << rate);
    SongOptions options;
    options.method = GetParam();
    options.refinement = parse_recipe(recipe);
    options.window_seconds = 0.0116;
    expect_to_cover([&](std::size_t frames) { return song_memory(rate, 2, frames, options); },
                    [&](std::size_t frames) { separate_song(noise(1, frames, 2, rate), options); });
  }
}

}  // namespace
}  // namespace qpcp::test
