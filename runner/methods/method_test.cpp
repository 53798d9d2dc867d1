#include "runner/methods/method.hpp"

#include <set>

#include "../examples/centre.cpp"
#include "qpcp/datasets/layouts.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

SourcePair separated_by(const Method& method, const Recording& recording) {
  const Setup setup{with_defaults(Json::object(), method.settings),
                    {},
                    {64, 16},
                    profile_options(Profile::fast),
                    {}};
  const Clip clip{"clip", Incomplete{}};
  Job job{clip, recording, {}, [](double /*share*/) { return Progress::proceed; }};
  return std::get<SourcePair>(method.separate(setup, job)({}));
}

Recording noisy_recording() {
  const SourcePair sources{noise(1, 1500, 2, 1000), noise(2, 1500, 2, 1000)};
  return {mix(sources.voice, sources.accompaniment), sources, {}};
}

TEST(Methods, EachHasItsOwnNameAndSplitsTheMixtureInTwo) {
  const Recording recording = noisy_recording();
  std::set<std::string> names;
  for (const Method& method : methods()) {
    SCOPED_TRACE(method.name);
    EXPECT_TRUE(names.insert(method.name).second);
    ASSERT_TRUE(method.cost && (method.separate || method.scores_file) &&
                !method.description.empty());
    if (!method.named_by_user()) {
      const auto [voice, accompaniment] = separated_by(method, recording);
      EXPECT_FALSE(is_silent(voice));
      EXPECT_LT(distance(mix(voice, accompaniment),
                         with_channels(recording.mixture, voice.channels.size())),
                1e-9);
    }
  }
}

TEST(Methods, PerChannelIsTheMonoMethodOnEachChannel) {
  const Recording stereo = noisy_recording();
  for (const std::string field : {"real", "complex"}) {
    const Signal both = separated_by(*method_for(field + "-per-channel"), stereo).voice;
    for (const std::size_t channel : {0, 1}) {
      const Recording alone{{stereo.mixture.rate, {stereo.mixture.channels[channel]}}, {}, {}};
      EXPECT_EQ(both.channels.at(channel),
                separated_by(*method_for(field), alone).voice.channels.at(0));
    }
  }
}

TEST(Methods, TheManualsExampleWorks) {
  const Recording recording{{1000, {{1, 4}, {3, -4}}}, {}, {}};
  const auto [voice, accompaniment] = separated_by(centre_methods().at(0), recording);
  EXPECT_THAT(voice.channels, ElementsAre(ElementsAre(1, 0), ElementsAre(1, 0)));
  EXPECT_THAT(accompaniment.channels, ElementsAre(ElementsAre(0, 4), ElementsAre(2, -4)));
}

TEST(Methods, AnOutsideSystemIsKnownByItsKeyWhateverItsName) {
  EXPECT_EQ(method_for({{"name", "real-per-channel"}, {"estimates", "x"}})->name, "estimates");
  EXPECT_EQ(method_for({{"name", "real-per-channel"}})->name, "real-per-channel");
  EXPECT_EQ(method_for("command"), nullptr);
}

TEST(Layouts, EachEnumeratorIsTheLayoutOfItsName) {
  for (const auto& [name, layout] : {std::pair{"ikala", Layout::ikala},
                                     {"mir1k", Layout::mir1k},
                                     {"msd100", Layout::msd100},
                                     {"dsd100", Layout::dsd100},
                                     {"musdb18", Layout::musdb18},
                                     {"folders", Layout::folders},
                                     {"demo", Layout::demo}}) {
    EXPECT_EQ(layout_named(name), layout);
  }
  EXPECT_THAT(error_of([] { layout_named("medleydb"); }), HasSubstr("no layout 'medleydb'"));
}

}  // namespace
}  // namespace qpcp::test
