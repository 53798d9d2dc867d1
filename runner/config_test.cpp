#include "qpcp/runner/config.hpp"

#include "qpcp/runner/experiment.hpp"
#include "qpcp/runner/names.hpp"
#include "qpcp/runner/schema.hpp"
#include "qpcp/tests/support.hpp"

namespace qpcp::test {
namespace {

Json resolved_with(const std::string& members, const std::string& layout = "msd100") {
  Json config = parse_json("{" + members + "}");
  config["dataset"]["layout"] = layout;
  return resolve_config(config);
}

TEST(Config, DefaultsComeFromTheLayoutAndTheProtocol) {
  const Experiment msd = make_experiment(resolved_with(""));
  EXPECT_EQ(msd.treatments.size(), 3);
  EXPECT_EQ(msd.treatments[0].variant.k, 3);
  EXPECT_EQ(msd.framing.hop, 352.75);
  EXPECT_EQ(msd.load.excerpt.value_or(Excerpt{}).start, 105);
  EXPECT_EQ(msd.solver.tolerance, 1e-7);

  const Experiment mir = make_experiment(resolved_with(R"("protocol": "paper")", "mir1k"));
  EXPECT_EQ(mir.treatments.size(), 2);
  EXPECT_EQ(mir.framing.hop, 256);
  EXPECT_EQ(mir.framing.edges, Edges::padded);
  EXPECT_EQ(mir.load.rate, std::nullopt);
  EXPECT_EQ(mir.load.mixing, Mixing::equal_energy);
  EXPECT_EQ(mir.solver.order, UpdateOrder::low_rank_first);
  EXPECT_EQ(mir.level, Level::untouched);
}

TEST(Config, OneSettingCanBeOverriddenAndIsReported) {
  const Json config =
      resolved_with(R"("protocol": {"order": "low_rank_first"}, "dataset": {"excerpt": null})");
  EXPECT_EQ(describe_protocol(config), "authors with order = low_rank_first");
  EXPECT_EQ(make_experiment(config).framing.edges, Edges::whole_frames);
  EXPECT_FALSE(make_experiment(config).load.excerpt);
  EXPECT_FALSE(has_authors_settings(config));
  EXPECT_TRUE(has_authors_settings(resolved_with(R"("k": [1, 2])")));
  EXPECT_EQ(resolve_config(config), config);
}

TEST(Config, ErrorsNameThePathAndWhatIsAllowed) {
  for (const auto& [members, message] : std::vector<std::pair<std::string, std::string>>{
           {R"("method": [])", R"(unknown key "method"; did you mean "methods"?)"},
           {R"("solver": {"tol": 1})", R"(did you mean "solver.tolerance"?)"},
           {R"("profile": "fast")", R"(did you mean "solver.profile"?)"},
           {R"("k": [1, -2])", "k[1] is -2, but must be a number above 0 and at most 1000"},
           {R"("k": [1, 1.0])", "different items"},
           {R"("k": "3")", R"(k is "3", but must be a number)"},
           {R"("stft": {"window": 99.5})",
            "stft.window is 99.5, but must be a whole number from 16"},
           {R"("stft": {"hop": 800})", "stft.hop is 800, but must be from 1 to 705.5"},
           {R"("protocol": "mine")", "must be one of authors, paper"},
           {R"("methods": [{"name": "x"}])", "methods[0].estimates is missing"},
           {R"("methods": [{"name": "real", "estimates": "x"}])", "'real' is taken"},
           {R"("refinements": ["sofft"])", "refinements[0]: 'sofft' is not a stage"},
           {R"("solver": {"profile": "fast", "tolerance": 1e-9})", "solver.tolerance is 1e-09"}}) {
    EXPECT_THAT(error_of([&members = members] { resolved_with(members); }), HasSubstr(message));
  }
  EXPECT_THAT(error_of([] { resolved_with(R"("methods": ["quaternion"])", "ikala"); }),
              HasSubstr("needs a stereo mixture"));
}

TEST(Config, KeysCoverWhatChangesScoresAndNothingElse) {
  const auto settings = [](const std::string& members) {
    return make_experiment(resolved_with(members)).treatments[0].settings.dump();
  };
  for (const char* same :
       {R"("k": 3.0)", R"("k": [3, 4])", R"("title": "x")", R"("methods": ["real"])",
        R"("protocol": {"bonferroni": "run"})", R"("dataset": {"limit": 1})"}) {
    EXPECT_EQ(settings(same), settings("")) << same;
  }
  for (const char* other :
       {R"("k": 2)", R"("solver": {"profile": "fast"})", R"("solver": {"rho": 1.1})",
        R"("stft": {"hop": 300})", R"("protocol": {"level": "untouched"})",
        R"("dataset": {"excerpt": null})", R"("refinements": ["gate"])"}) {
    EXPECT_NE(settings(other), settings("")) << other;
  }
}

template <typename Enum>
void expect_names_round_trip(const Json& section, const char* key) {
  for (const Json& name : section.at("properties").at(key).at("enum")) {
    EXPECT_EQ(Json(name.get<Enum>()), name);
  }
}

TEST(Config, EveryNameInTheSchemaHasAMeaning) {
  const Json schema = Json::parse(config_schema_text())["properties"];
  const Json& protocol = schema["protocol"]["anyOf"][1];
  expect_names_round_trip<Layout>(schema["dataset"], "layout");
  expect_names_round_trip<Resampling>(protocol, "resampling");
  expect_names_round_trip<Mixing>(protocol, "mixing");
  expect_names_round_trip<UpdateOrder>(protocol, "order");
  expect_names_round_trip<Edges>(protocol, "edges");
  expect_names_round_trip<Level>(protocol, "level");
  expect_names_round_trip<TestFamily>(protocol, "bonferroni");
  expect_names_round_trip<ExcerptBounds>(protocol, "bounds");
  expect_names_round_trip<Profile>(schema["solver"], "profile");
  expect_names_round_trip<Precision>(schema["solver"], "precision");
  expect_names_round_trip<Decomposition>(schema["solver"], "decomposition");
}

}  // namespace
}  // namespace qpcp::test
