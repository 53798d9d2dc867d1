#include "qpcp/eval/analysis.hpp"

#include <cmath>
#include <numeric>
#include <random>

#include "qpcp/tables/comparison.hpp"
#include "qpcp/tables/result_tables.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

/// Clips of 1, 2, 3… seconds, with one list of scores for each method; NaN leaves a row out.
ScoreSheet sheet_of(const std::vector<std::vector<double>>& scores, bool images = false) {
  const std::array methods{"real", "complex", "quaternion"};
  ScoreSheet sheet;
  for (std::size_t method = 0; method < scores.size(); ++method) {
    sheet.variants.push_back({Role::pcp, methods.at(method), images ? 3 : 1.5});
  }
  for (std::size_t clip = 0; clip < scores[0].size(); ++clip) {
    sheet.clips.push_back("clip" + std::to_string(clip));
    for (std::size_t method = 0; method < scores.size(); ++method) {
      if (const double x = scores[method][clip]; !std::isnan(x)) {
        const Scores all{x, x, images ? x : kUndefined, x, x};
        sheet.rows.push_back({clip, method, static_cast<double>(clip + 1), {all, all}});
      }
    }
  }
  return sheet;
}

TEST(Analysis, DefaultClaimsDoNotDependOnTheOrderOfTheRows) {
  std::vector<Variant> variants{{Role::pcp, "complex", 1},
                                {Role::pcp, "quaternion", 1},
                                {Role::pcp, "real", 1},
                                {Role::pcp, "real", 2},
                                {Role::baseline, "repet", {}}};
  do {
    std::vector<std::string> claims;
    for (const auto& [kind, variant, baseline] : hypotheses_for(variants)) {
      claims.push_back(variants[variant].label() + " > " + variants[baseline].label());
    }
    ASSERT_THAT(claims, testing::UnorderedElementsAre(
                            "complex, k = 1 > real, k = 1", "quaternion, k = 1 > complex, k = 1",
                            "repet > quaternion, k = 1", "repet > real, k = 2"));
  } while (std::ranges::next_permutation(variants, {}, &Variant::label).found);
}

// With two degrees of freedom, the tail of t is ½ − t/(2√(t² + 2)).
TEST(Statistics, PairedTestMatchesTheClosedForm) {
  const PairedTest test = paired_t_test({1, 2, kUndefined, 3});
  EXPECT_EQ(test.n, 3);
  EXPECT_DOUBLE_EQ(test.t, std::sqrt(12));
  EXPECT_NEAR(test.p, 0.5 - std::sqrt(12.0 / 14) / 2, 1e-14);
  EXPECT_NEAR(paired_t_test({-1, -2, -3}).p, 1 - test.p, 1e-14);
  EXPECT_NEAR(two_tailed_p(paired_t_test({-1, -2, -3})), 2 * test.p, 1e-14);
}

TEST(Statistics, NoPValueWithoutVariance) {
  for (const std::vector<double>& values : {std::vector<double>{}, {1}, {0, 0}, {0.1, 0.1, 0.1}}) {
    EXPECT_TRUE(std::isnan(paired_t_test(values).p));
  }
}

TEST(Statistics, MeansAreWeightedAndIntervalsUseStudentsT) {
  EXPECT_DOUBLE_EQ(weighted_mean({1, kUndefined, 5}, {3, 9, 1}).mean, 2);
  EXPECT_NEAR(weighted_mean({1, 2, 3}, {2, 2, 2}).margin, 4.302653 / std::sqrt(3), 1e-6);
  EXPECT_TRUE(std::isnan(weighted_mean({1}, {1}).margin));
  EXPECT_DOUBLE_EQ(quantile({4, kUndefined, 1, 2, 9}, 0.5), 3);
}

// Of the 16 ways to sign the ranks 1 to 4, five give a positive sum of at least 7.
TEST(Statistics, SignedRanksAreCountedExactly) {
  const PairedTest test = signed_rank_test({0.1, 0.2, -0.3, 9, 0, kUndefined});
  EXPECT_EQ(test.n, 5);
  EXPECT_EQ(test.w, 7);
  EXPECT_EQ(test.p, 5.0 / 16);
  EXPECT_EQ(test.median_difference, 0.1);
  EXPECT_EQ(signed_rank_test({1, -1, 2}).p, 3.0 / 8);  // Ranks 1.5, 1.5 and 3.
  EXPECT_TRUE(std::isnan(signed_rank_test({0, 0, 1}).p));
}

// SciPy's wilcoxon(alternative="greater", method="approx") gives this p.
TEST(Statistics, ManySignedRanksAreNormal) {
  std::vector<double> gaps(60);
  std::iota(gaps.begin(), gaps.end(), -24.25);
  EXPECT_NEAR(signed_rank_test(gaps).p, 0.01638602478, 1e-9);
}

TEST(Statistics, TheMediansIntervalIsOfOrderStatistics) {
  EXPECT_TRUE(std::isnan(median_interval({}).value));
  EXPECT_TRUE(std::isnan(median_interval({1, 2, 3, 4, 5}).low));
  const auto [median, low, high] = median_interval({9, 1, 2, 3, 4, 5, 6, 7, 8, 10, kUndefined});
  EXPECT_THAT((std::array{low, median, high}), ElementsAre(2, 5.5, 9));
}

TEST(Statistics, AFewValuesHaveTheirRangeForAnInterval) {
  const RankInterval five = median_or_range({3, 1, 2, 9, 4});
  EXPECT_THAT((std::array{five.low, five.value, five.high, five.confidence}),
              ElementsAre(1, 3, 9, 0.9375));
  EXPECT_TRUE(std::isnan(median_or_range({3}).low));
}

TEST(Statistics, ARatiosIntervalHoldsTheTrueOneAsOftenAsItSays) {
  constexpr int kTrials = 4000;
  std::mt19937 random(1);
  std::exponential_distribution<double> skewed;
  for (const std::size_t repeats : {2, 3, 5, 12}) {
    std::vector<double> above(repeats);
    std::vector<double> below(repeats);
    double held = 0;
    for (int trial = 0; trial < kTrials; ++trial) {
      std::ranges::generate(above, [&] { return 3 * (1 + skewed(random)); });
      std::ranges::generate(below, [&] { return 1 + skewed(random); });
      const RankInterval ratio = ratio_interval(above, below);
      held += ratio.low <= 3 && 3 <= ratio.high ? 1.0 / kTrials : 0;
    }
    EXPECT_NEAR(held, ratio_interval(above, below).confidence, 0.025) << repeats;
  }
}

TEST(Analysis, NamedComparisonsPairEqualKUnlessASideHasOne) {
  const std::vector<Variant> variants{{Role::pcp, "a", 1},
                                      {Role::baseline, "b", 1},
                                      {Role::pcp, "a", 2},
                                      {Role::baseline, "b", 2},
                                      {Role::external, "c", {}}};
  const auto pairs = [&](const std::vector<NamedComparison>& comparisons) {
    std::vector<std::size_t> found;
    for (const Hypothesis& hypothesis : hypotheses_for(variants, comparisons)) {
      found.push_back(10 * hypothesis.variant + hypothesis.baseline);
    }
    return found;
  };
  EXPECT_THAT(pairs({}), ElementsAre(10, 32, 40, 42));
  EXPECT_THAT(pairs({{"a", "b"}, {"a, k = 1", "b, k = 1"}}), ElementsAre(1, 23));
  EXPECT_THAT(pairs({{"b, k = 2", "a, k = 1"}, {"b", "c"}}), ElementsAre(30, 14, 34));
  EXPECT_THAT(error_of([&] { pairs({{"a", "a"}}); }), HasSubstr("no two variants"));
}

TEST(Analysis, HasThePapersTestsAndFamilies) {
  const ScoreSheet mono = sheet_of({{0, 0, 0}, {1, 2, 3}});
  const ScoreSheet stereo = sheet_of({{0, 0, 0}, {1, 2, 3}, {2, 4, 6}}, true);
  EXPECT_EQ(analyse(mono, TestFamily::cell).tests.size(), 8);
  EXPECT_EQ(analyse(stereo, TestFamily::cell).tests.size(), 20);
  EXPECT_EQ(analyse(stereo, TestFamily::cell).tests[0].family_size, 2);
  EXPECT_EQ(analyse(stereo, TestFamily::run).tests[0].family_size, 20);
  // p = 0.037 passes alone, and fails once corrected.
  EXPECT_FALSE(analyse(mono, TestFamily::cell).cell(1, kVoice, 0).dagger);
  EXPECT_TRUE(analyse(mono, TestFamily::run).cell(1, kVoice, 0).dagger);
  EXPECT_TRUE(analyse(stereo, TestFamily::cell).cell(1, kVoice, 0).dagger);
  EXPECT_FALSE(analyse(stereo, TestFamily::cell).cell(0, kVoice, 0).dagger);
}

TEST(Analysis, PairsOnlyTheClipsThatBothSidesHave) {
  const Analysis analysis = analyse(sheet_of({{kUndefined, 0, 0, 9}, {6, 1, 2, kUndefined}}), {});
  EXPECT_EQ(analysis.tests[0].test.n, 2);
  EXPECT_DOUBLE_EQ(analysis.tests[0].test.mean_difference, 1.5);
  EXPECT_EQ(analysis.cell(1, kVoice, 0).estimate.n, 3);
  EXPECT_DOUBLE_EQ(analysis.cell(1, kVoice, 0).estimate.mean, 14.0 / 6);
}

TEST(Analysis, TestsRefinementsAndOutsideSystemsButNotOracles) {
  std::vector<std::pair<std::size_t, std::size_t>> pairs;
  for (const Hypothesis& hypothesis : hypotheses_for({{Role::pcp, "real", 1},
                                                      {Role::pcp, "complex", 1},
                                                      {Role::pcp, "real", 1, "soft"},
                                                      {Role::pcp, "complex", 1, "soft"},
                                                      {Role::external, "net", {}},
                                                      {Role::oracle, "ideal-binary", {}}})) {
    pairs.emplace_back(hypothesis.variant, hypothesis.baseline);
  }
  EXPECT_EQ(pairs, (decltype(pairs){{1, 0}, {2, 0}, {3, 1}, {3, 2}, {4, 1}, {4, 3}}));
}

TEST(ResultTables, SayWhenTheClipCountIsNotThePapers) {
  const auto tables_for = [](std::size_t clips, const char* layout) {
    const ScoreSheet sheet = sheet_of({std::vector(clips, 3.0)});
    return result_tables(sheet, analyse(sheet, {}), {"", layout, "authors", true});
  };
  const std::string subset = to_markdown(tables_for(3, "ikala").at(1));
  EXPECT_THAT(subset, HasSubstr("from 3 clips, not the paper's 252"));
  EXPECT_THAT(subset, testing::ContainsRegex("published +\\| 252 \\| +2.41"));
  EXPECT_THAT(subset, Not(HasSubstr("difference")));
  EXPECT_THAT(to_markdown(tables_for(252, "ikala").at(1)),
              HasSubstr("other names than the paper's"));
  EXPECT_EQ(tables_for(3, "mir1k").size(), 1);
  EXPECT_EQ(tables_for(3, "msd100").size(), 1);  // Its k is not the paper's.
}

TEST(ResultTables, KeepTheReleasedFormOfThePapersTables) {
  const PublishedTable& table = *published_table("msd100");
  EXPECT_EQ(table.name, "Table II");
  EXPECT_EQ(table.k, 3);
  EXPECT_EQ(table.rows.at(4).method, "quaternion");
  EXPECT_EQ(table.rows.at(4).source, kAccompaniment);
  EXPECT_EQ(table.rows.at(4).scores.isr, 18.91);
  EXPECT_EQ(published_table("mir1k"), nullptr);
}

TEST(Analysis, BySongKeepsTheMeanAndTestsTheSongs) {
  ScoreSheet sheet = sheet_of({{0, 0, 0, 0, 0}, {3, 6, 1, 8, 2}});
  sheet.songs = {"a", "a", "b", "b", "c"};
  const Analysis by_clip = analyse(sheet, {});
  const Analysis by_song = analyse(sheet, {}, {.unit = Unit::song});
  const MeanEstimate songs = weighted_mean({5, 5, 2}, {3, 7, 5});
  EXPECT_DOUBLE_EQ(by_clip.cell(1, kVoice, 0).estimate.mean, songs.mean);
  EXPECT_DOUBLE_EQ(by_song.cell(1, kVoice, 0).estimate.mean, songs.mean);
  EXPECT_DOUBLE_EQ(by_song.cell(1, kVoice, 0).estimate.margin, songs.margin);
  EXPECT_EQ(by_song.cell(1, kVoice, 0).median.value, 4.5);
  EXPECT_EQ(by_song.tests.at(0).test.n, 3);
  EXPECT_DOUBLE_EQ(by_song.tests.at(0).test.t, 4);
}

TEST(Comparison, FindsTheLargestDifferenceAndWhatIsUnmatched) {
  const Comparison result = compare(sheet_of({{1, 2, 3}}), sheet_of({{1, 1.5, kUndefined}}));
  EXPECT_EQ(result.pairs, 16);
  EXPECT_EQ(result.largest_difference, 0.5);
  EXPECT_EQ(result.largest_place, "clip1 (real), vocals nsdr");
  EXPECT_THAT(result.unmatched, ElementsAre("clip2 (real) has scores only in A"));
}

}  // namespace
}  // namespace qpcp::test
