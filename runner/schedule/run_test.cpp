#include "runner/schedule/run.hpp"

#include "qpcp/io/files.hpp"
#include "qpcp/tables/csv.hpp"
#include "runner/config/config.hpp"
#include "runner/store/outputs.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

class Runs : public testing::Test {
 protected:
  void SetUp() override {
    save(scratch_ / "data/Wavfile/a.wav", noise(1, 3000, 2));
    save(scratch_ / "data/Wavfile/b.wav", noise(2, 2000, 2));
    config_ = Json::parse(R"({"dataset": {"layout": "mir1k"}, "stft": {"window": 64}, "k": 1})");
    config_["dataset"]["root"] = scratch_ / "data";
  }

  [[nodiscard]] qpcp::Run plan(const std::string& folder, Shard shard = {},
                               double memory = 1e12) const {
    return {make_experiment(resolve_config(config_)), {scratch_ / folder, 2, memory, shard}};
  }

  [[nodiscard]] Results execute(const std::string& folder, Shard shard = {}) const {
    return plan(folder, shard).execute([](double) {});
  }

  [[nodiscard]] std::vector<std::size_t> pending_counts() const {
    const qpcp::Run run = plan("out");
    return {run.test()->pending(0).size(), run.test()->pending(1).size()};
  }

  Scratch scratch_;
  Json config_;
};

TEST_F(Runs, DoOnlyWhatIsMissingOrChanged) {
  EXPECT_THAT(pending_counts(), ElementsAre(2, 2));
  const Results first = execute("out");
  EXPECT_THAT(pending_counts(), ElementsAre(0, 0));

  write_atomically(scratch_ / "out" / first.files[0].name, "{\"format\": 1");
  EXPECT_THAT(pending_counts(), ElementsAre(1, 0));
  save(scratch_ / "data/Wavfile/b.wav", noise(3, 2000, 2));
  EXPECT_THAT(pending_counts(), ElementsAre(1, 2));
  config_["k"] = {1, 2};
  EXPECT_THAT(pending_counts(), ElementsAre(3, 4));
}

TEST_F(Runs, AFileThatChangesMeanwhileIsNotCached) {
  qpcp::Run run = plan("out");
  save(scratch_ / "data/Wavfile/b.wav", noise(3, 2000, 2));
  EXPECT_THAT(run.execute([](double) {}).failures, ElementsAre(HasSubstr("b: a file changed")));
  save(scratch_ / "data/Wavfile/b.wav", noise(2, 2000, 2));
  EXPECT_THAT(pending_counts(), ElementsAre(0, 2));
}

TEST_F(Runs, AManifestThatComparesRowsWhichItLacksIsDamaged) {
  config_["comparisons"] = parse_json(R"([{"method": "complex", "baseline": "real"}])");
  Manifest manifest = execute("out").manifest;
  manifest.variants[0].method = "other";
  write_manifest(scratch_ / "out", manifest);
  EXPECT_THAT(error_of([&] { read_manifest(scratch_ / "out"); }),
              HasSubstr("run.json: is damaged: comparisons: 'real' is neither"));
}

TEST_F(Runs, ShardsMergeToTheWholeAndNameGaps) {
  config_["report"]["clips"] = "b";
  const std::string whole = scores_csv(execute("whole").report.sheet);
  EXPECT_THAT(execute("one", {1, 2}).gaps, ElementsAre("b: missing"));
  EXPECT_THAT(execute("two", {2, 2}).gaps, ElementsAre("a: missing"));
  save_results(scratch_ / "merged", read_results({scratch_ / "two", scratch_ / "one"}));
  const ReportData merged = read_results({scratch_ / "merged"}).report;
  EXPECT_EQ(scores_csv(merged.sheet), whole);
  EXPECT_EQ(merged.previews.at(0).rows.size(), 3);
  EXPECT_EQ(scores_csv(execute("one", {2, 2}).report.sheet), whole);  // Sharing a folder.
}

TEST_F(Runs, ConflictsAreNamedAndLeftOut) {
  std::ignore = execute("one");
  save(scratch_ / "data/Wavfile/b.wav", noise(3, 2000, 2));
  std::ignore = execute("two");
  const Results merged = read_results({scratch_ / "one", scratch_ / "two"});
  EXPECT_THAT(merged.failures, ElementsAre(HasSubstr("b: conflict")));
  EXPECT_EQ(merged.report.sheet.rows.size(), 2);

  config_["solver"]["rho"] = 2;
  std::ignore = execute("two");
  EXPECT_THAT(error_of([&] {
                read_results({scratch_ / "one", scratch_ / "two"});
              }),
              HasSubstr("solver.rho: 1.5 → 2"));
}

TEST_F(Runs, MemoryLimitsTheClipsInFlight) {
  const double each = plan("out").test()->memory_per_clip();
  EXPECT_EQ(plan("out", {}, 1.5 * each).test()->clips_at_once(), 1);
  EXPECT_THAT(plan("out", {}, 1e3).execute([](double) {}).failures.at(0), HasSubstr("of memory"));
}

TEST_F(Runs, PreviewsOfFinishedWorkOutliveAChangeOfK) {
  config_["report"]["clips"] = "*";
  config_["k"] = 2;
  std::ignore = execute("out");
  config_["k"] = {1, 2};
  EXPECT_THAT(pending_counts(), ElementsAre(2, 2));
}

TEST_F(Runs, AStopLeavesGapsAndNoFailures) {
  StopSource stop;
  qpcp::Run run(make_experiment(resolve_config(config_)),
                {scratch_ / "out", 1, 1e12, {}, stop.get_token()});
  const Results results =
      run.execute([&](double share) { std::ignore = share > 0.4 && stop.request_stop(); });
  EXPECT_THAT(results.failures, IsEmpty());
  EXPECT_THAT(results.gaps, Not(IsEmpty()));
  EXPECT_THAT(execute("out").gaps, IsEmpty());
}

TEST_F(Runs, ProgressRisesToOne) {
  std::vector<double> shares;
  plan("out").execute([&](double share) { shares.push_back(share); });
  EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end(),
                             [](double a, double b) { return a < b - 1e-9; }));
  EXPECT_NEAR(shares.back(), 1, 1e-9);
}

}  // namespace
}  // namespace qpcp::test
