#include "runner/config/config.hpp"

#include <set>

#include "runner/config/experiment.hpp"
#include "runner/config/names.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

Json resolved_with(const std::string& members, const std::string& layout = "msd100") {
  Json config = parse_json("{" + members + "}");
  config["dataset"]["layout"] = layout;
  return resolve_config(config);
}

std::vector<std::string> labels_of(const std::string& members) {
  std::vector<std::string> labels;
  for (const Variant& variant : make_experiment(resolved_with(members)).variants) {
    labels.push_back(variant.label());
  }
  return labels;
}

TEST(Config, DefaultsComeFromTheLayoutAndTheProtocol) {
  const Experiment msd = make_experiment(resolved_with(""));
  EXPECT_EQ(msd.variants.size(), 3);
  EXPECT_EQ(msd.variants[0].k, 3);
  EXPECT_EQ(msd.variants[0].setup.framing.hop, 352.75);
  EXPECT_EQ(msd.load.excerpt.value_or(Excerpt{}).start, 105);
  EXPECT_EQ(msd.variants[0].setup.solver.tolerance, 1e-7);

  const Experiment mir = make_experiment(resolved_with(R"("protocol": "paper")", "mir1k"));
  EXPECT_EQ(mir.variants.size(), 2);
  EXPECT_EQ(mir.variants[0].setup.framing.hop, 256);
  EXPECT_EQ(mir.variants[0].setup.framing.edges, Edges::padded);
  EXPECT_EQ(mir.load.rate, std::nullopt);
  EXPECT_EQ(mir.load.mixing, Mixing::equal_energy);
  EXPECT_EQ(mir.variants[0].setup.solver.order, UpdateOrder::low_rank_first);
  EXPECT_EQ(mir.level, Level::untouched);
}

TEST(Config, MusevalKeepsTheRateAndTheWindowsDuration) {
  const Experiment musdb = make_experiment(resolved_with(R"("protocol": "museval")", "musdb18"));
  EXPECT_EQ(musdb.load.rate, std::nullopt);
  EXPECT_EQ(musdb.variants[0].setup.framing.window, 2822);
  EXPECT_EQ(musdb.scoring, Scoring::v4);
  EXPECT_EQ(musdb.analysis.average, Average::median);
  EXPECT_EQ(describe_protocol(resolved_with(R"("protocol": "museval", "stft": {"rate": 8000})")),
            "museval with stft.rate = 8000");
}

TEST(Config, RowsGoByKThenRefinementThenMethod) {
  EXPECT_THAT(
      labels_of(R"("k": [2, 1], "methods": ["ideal-wiener", {"name": "net", "estimates": "x"},
      "real-per-channel", "complex", {"name": "real", "k": 1, "refinements": ["none", "soft"]},
      {"name": "real", "label": "again", "k": 2}, "ideal-binary"])"),
      ElementsAre("complex, k = 2", "again, k = 2", "real-per-channel, k = 2", "real, k = 1",
                  "complex, k = 1", "real-per-channel, k = 1", "real, k = 1, soft", "net",
                  "ideal-binary", "ideal-wiener"));
  EXPECT_THAT(labels_of(R"("methods": [{"name": "real-per-channel", "estimates": "x"}])"),
              ElementsAre("real-per-channel"));
}

TEST(Config, OneSettingCanBeOverriddenAndIsReported) {
  const Json config =
      resolved_with(R"("protocol": {"order": "low_rank_first"}, "dataset": {"excerpt": null})");
  EXPECT_EQ(describe_protocol(config), "authors with order = low_rank_first");
  EXPECT_EQ(make_experiment(config).variants[0].setup.framing.edges, Edges::whole_frames);
  EXPECT_FALSE(make_experiment(config).load.excerpt);
  EXPECT_EQ(resolve_config(config), config);
}

TEST(Config, SinglePrecisionAloneRaisesTheTolerance) {
  const Experiment single = make_experiment(resolved_with(R"("solver": {"precision": "single"})"));
  EXPECT_EQ(single.variants[0].setup.solver.tolerance, 1e-6);
}

TEST(Config, ErrorsNameThePathAndWhatIsAllowed) {
  for (const auto& [members, message] : std::vector<std::pair<std::string, std::string>>{
           {R"("method": [])", R"(unknown key "method"; did you mean "methods"?)"},
           {R"("solver": {"tol": 1})", R"(did you mean "solver.tolerance"?)"},
           {R"("profile": "fast")",
            R"(did you mean "solver.profile"? "profile" is allowed in the method qpcp; in solver)"},
           {R"("solver": {"k": 1})",
            R"("solver.k"; "k" is allowed at the top level; in the method real)"},
           {R"("k": [1, -2])", "k[1] is -2, but must be a number above 0 and at most 1000"},
           {R"("k": [1, 1.0])", "different items"},
           {R"("k": "3")", R"(k is "3", but must be a number)"},
           {R"("stft": {"window": 99.5})",
            "stft.window is 99.5, but must be a whole number from 16"},
           {R"("stft": {"hop": 800})", "stft.hop is 800, but must be from 1 to 705.5"},
           {R"("protocol": "mine")", "must be one of authors, paper"},
           {R"("methods": [{"name": "x"}])", "methods[0].estimates is missing"},
           {R"("methods": [{"name": "real", "estimates": "x"}])", "'real' is taken"},
           {R"("methods": ["real", {"name": "real", "k": 1}])", "give one of them a label"},
           {R"("methods": [{"name": "rael"}])", R"(name is "rael", but must be one of real, )"},
           {R"("methods": [{"name": "real", "k": 0}])", "methods[0].k is 0"},
           {R"("methods": [{"name": "x", "command": "a b"}])", "must be a list of 1 to 1000 items"},
           {R"("methods": [{"name": "x", "command": ["a"], "timout": 1}])", "methods[0].timeout"},
           {R"("comparisons": [{"method": "real", "baseline": "x"}])",
            "comparisons: 'x' is neither"},
           {R"("solver": {"tolerance": 1})", "a number of at least 0 and below 1"},
           {R"("refinements": ["sofft"])", "refinements[0]: 'sofft' is not a stage"},
           {R"("solver": {"profile": "fast", "tolerance": 1e-9})", "solver.tolerance is 1e-09"}}) {
    EXPECT_THAT(error_of([&given = members] { resolved_with(given); }), HasSubstr(message));
  }
  EXPECT_THAT(error_of([] { resolved_with(R"("methods": ["quaternion"])", "ikala"); }),
              HasSubstr("needs a stereo mixture"));
}

TEST(Config, KeysCoverWhatChangesScoresAndNothingElse) {
  const auto settings = [](const std::string& members) {
    return make_experiment(resolved_with(members)).variants[0].key.dump();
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

TEST(Config, AProgramIsNotRunAgainForSettingsThatItNeverSees) {
  const auto key = [](const std::string& own, const std::string& shared) {
    return make_experiment(
               resolved_with(R"("methods": [{"name": "x", "command": ["x"])" + own + "}]" + shared))
        .variants[0]
        .key;
  };
  EXPECT_EQ(key(R"(, "timeout": 5)", R"(, "k": 9, "stft": {"window": 64}, "solver": {"rho": 2})"),
            key("", ""));
  EXPECT_NE(key(R"(, "version": 2)", ""), key("", ""));
  EXPECT_NE(key("", R"(, "stft": {"rate": 8000})"), key("", ""));
}

TEST(Config, OnlyVariantsThatDifferInTheirRefinementAloneShareASolve) {
  const auto solves = [](const std::string& grid) {
    std::set<std::size_t> distinct;
    for (const VariantPlan& variant :
         make_experiment(resolved_with(R"("methods": [{"name": "real", "grid": {)" + grid + "}}]"))
             .variants) {
      distinct.insert(variant.solve);
    }
    return distinct.size();
  };
  EXPECT_EQ(solves(R"("refinement": ["none", "gate"])"), 1);
  for (const char* grid :
       {R"("k": [1, 9])", R"("stft.window": [256, 512])", R"("solver.rho": [1.5, 2])"}) {
    EXPECT_EQ(solves(grid), 2) << grid;
  }
}

TEST(Config, AnUnknownNameIsNeverTakenForAnother) {
  EXPECT_EQ(Json("padded").get<Edges>(), Edges::padded);
  EXPECT_THAT(error_of([] { std::ignore = Json("paded").get<Edges>(); }), HasSubstr("paded"));
}

}  // namespace
}  // namespace qpcp::test
