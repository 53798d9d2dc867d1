#include "qpcp/separation/separator.hpp"

#include "qpcp/separation/pipeline.hpp"
#include "qpcp/separation/recipe.hpp"
#include "tests/fields.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

class Separator : public testing::TestWithParam<Field> {};

INSTANTIATE_TEST_SUITE_P(Methods, Separator, kEveryField);

// A steady tone is of rank one, and a short chirp is sparse.
TEST_P(Separator, FindsAChirpOverASteadyTone) {
  Signal chirp{8000, {Samples(16000)}};
  for (int i = 0; i < 2000; ++i) {
    chirp.channels[0][7000 + i] = 0.3 * std::sin(i * 3.14159 / 2000) * std::sin(i * (1 + i * 4e-4));
  }
  Signal mixture = chirp;
  for (int harmonic = 1; harmonic < 8; ++harmonic) {
    mixture = mix(mixture, tone(500 * harmonic, 16000), 0.3);
  }
  mixture = with_channels(mixture, 2);
  const std::size_t channels = GetParam() == Field::quaternion ? 2 : 1;
  const SourcePair parts = Separation(mixture, GetParam(), {128, 32}, {}).render();

  const Signal wanted = with_channels(chirp, channels);
  EXPECT_LT(energy(mix(parts.voice, wanted, -1)), 0.15 * energy(wanted));
  EXPECT_LT(distance(mix(parts.voice, parts.accompaniment), with_channels(mixture, channels)),
            1e-12);
}

TEST(Separation, QuaternionNeedsStereo) {
  EXPECT_THAT(error_of([] {
                Separation(noise(1, 500), Field::quaternion, {64, 16}, {});
              }),
              HasSubstr("needs two channels"));
}

TEST(Oracles, SeparateSourcesThatDoNotOverlap) {
  const SourcePair truth{tone(3000, 8000), tone(300, 8000)};
  for (const Oracle oracle : {Oracle::binary, Oracle::wiener}) {
    const SourcePair parts =
        separate_ideally(mix(truth.voice, truth.accompaniment), truth, oracle, {256, 64});
    EXPECT_LT(energy(mix(parts.voice, truth.voice, -1)), 1e-3 * energy(truth.voice));
  }
}

TEST(Recipe, ReadsStagesAndNames) {
  EXPECT_EQ(parse_recipe("none"), Refinement{});
  EXPECT_EQ(parse_recipe("gate+low-cut=80+binary"), (Refinement{Mask::binary, 80, false, true}));
  EXPECT_EQ(parse_recipe("best"), parse_recipe("soft+low-cut+harmonic+gate"));
  EXPECT_EQ(
      parse_recipe("informed"),
      parse_recipe("fluctuation+sinusoids+reweight+balance+voicing+residual+spatial+low-cut"));
  EXPECT_EQ(parse_recipe("best+spatial"), parse_recipe("spatial+soft+low-cut+harmonic+gate"));
  EXPECT_EQ(parse_recipe("low-cut=70+informed").low_cut_hz, 70);
  EXPECT_EQ(parse_recipe("informed+low-cut=70").low_cut_hz, 70);
  EXPECT_THAT(error_of([] { parse_recipe("infromed"); }), HasSubstr("did you mean 'informed'"));
  EXPECT_THAT(error_of([] { parse_recipe("binary+best"); }), HasSubstr("only one of the masks"));
  EXPECT_THAT(error_of([] { parse_recipe("lowcut"); }), HasSubstr("did you mean 'low-cut'"));
  EXPECT_THAT(error_of([] { parse_recipe("soft+binary"); }), HasSubstr("only one of the masks"));
  EXPECT_THAT(error_of([] { parse_recipe("low-cut=9x"); }), HasSubstr("low-cut is '9x'"));
  EXPECT_THAT(error_of([] { parse_recipe("soft+"); }), HasSubstr("'' is not a stage"));
}

TEST(Recipes, EqualOnesHaveOneText) {
  EXPECT_EQ(Recipe::parse("soft+gate").text(), "gate+soft");
  EXPECT_EQ(Recipe::parse("gate+low-cut=100+harmonic+soft").text(), "best");
  for (const char* text : {"none", "informed+activity", "best+low-cut=70.5", "informed+best"}) {
    const Recipe recipe = Recipe::parse(text);
    EXPECT_EQ(Recipe::parse(recipe.text()), recipe) << text;
    EXPECT_EQ(Recipe(parse_recipe(text)), recipe) << text;
  }
}

TEST(Recipes, ThePipelineStillTakesARefinementInBraces) {
  const Signal mixture = noise(1, 2000, 1);
  Pipeline pipeline(mixture, {Field::real, {}, Framing{64, 16}});
  const Samples gated = pipeline.separate({.gate = true}).voice.channels[0];
  EXPECT_EQ(gated, pipeline.separate(Recipe::parse("gate")).voice.channels[0]);
  EXPECT_NE(gated, pipeline.separate({}).voice.channels[0]);
}

}  // namespace
}  // namespace qpcp::test
