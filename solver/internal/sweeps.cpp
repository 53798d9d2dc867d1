#include "solver/internal/sweeps.hpp"

#include <utility>

#include "solver/internal/splitting.hpp"

// No one penalty μ serves the splitting well. A large one makes X = A + E, which lowers the upper
// bound, and a small one makes Y feasible, which raises the lower bound. So μ sweeps up and down,
// ever more slowly, until the best bounds of the two kinds meet.
//
// At the top of a sweep the path forks. A few quick rounds go on up to a candidate for the answer,
// which is set aside. The fall starts from the fork, and is only there to prove the candidate.

namespace qpcp::internal {
namespace {

/// The shape of the sweeps.
struct Schedule {
  double start;  ///< The first rise's first μ, over the one that balances the residuals.
  double fork;   ///< What infeasibility costs at the fork, over the aim.
  double fall;   ///< What μ is divided by each round, at first.
};

/// A quick climb leaves in the objective about a tenth of what infeasibility cost at the fork, so
/// the fork can come early. And the fall may spoil A, so it can be quick.
constexpr Schedule kHasty{2, 2.5, 1.35};
/// For a finer aim than `kCoarseAim`, haste costs more sweeps than it saves rounds.
constexpr Schedule kCareful{1, 0.25, 1.2};
constexpr double kCoarseAim = 2e-6;

constexpr double kRelaxation = 1.85;
/// What μ is multiplied by in each round of a rise, at first.
constexpr double kRise = 1.2;
/// After this many rounds, μ rises and falls at half its first pace.
constexpr double kSlowingRounds = 400;
/// With most entries missing, the paper's loop raises μ so slowly that it might take every round.
constexpr int kLongestDash = 400;
/// A lower bound takes about half as long as a round of full rank.
constexpr int kRoundsPerBound = 4;
/// Settling moves the objective a little, so the sweeps aim at this share of the goal.
constexpr double kAim = 0.9;
/// A is as good as μ can make it once infeasibility costs under this share of the aim.
constexpr double kFeasible = 0.25;
/// One rise and fall seldom narrow the gap by more than this, so no rise goes further.
constexpr double kMostGain = 1e4;
/// Y is as good as μ can make it once A's infeasibility costs this many times as much as Y's.
constexpr double kImbalance = 30;
/// The most times further than the first that a sweep may go.
constexpr double kWidest = 1e5;
/// Rounding may spoil Y by this share of what it is off by anyway.
constexpr double kSlack = 0.3;

/// The gap to aim at. The objective can be so flat that A is still visibly off at the goal, and a
/// small matrix is cheap to take further. If E dwarfs the rest of X, it is most of the objective.
double aim_for(double goal, const Splitting& splitting) {
  constexpr Index kFewEntries = 20'000;
  constexpr double kWithinReach = 1e-9;
  const double care =
      std::max(splitting.entries() <= kFewEntries ? 100 : 1.0, splitting.dwarfing());
  return kAim * std::max(goal / care, std::min(goal, kWithinReach));
}

class Sweeps {
 public:
  Sweeps(PackedProblem<double> problem, const PcpOptions& options)
      : options_(options),
        goal_(*options.gap),
        rho_(problem.rho),
        unit_(problem.unit),
        splitting_(std::move(problem), options) {}

  Solution<double> solve() {
    if (splitting_.spectral_norm() == 0) {
      return splitting_.finish({.duality_gap = 0});
    }
    if (!dash()) {
      rise(schedule().start * splitting_.balanced_mu());
    }
    while (true) {
      fall();
      if (bounds_meet() || !may_sweep()) {
        settle();
        if (converged() || !may_sweep()) {
          break;
        }
      }
      rise(splitting_.mu());
    }
    if (!assessed_) {
      summary_.iterations.pop_back();
      record(splitting_.assess());
    }
    summary_.duality_gap = lower_.gap(upper_);
    summary_.termination = converged()  ? Termination::converged
                           : cancelled_ ? Termination::cancelled
                                        : Termination::iteration_limit;
    return splitting_.finish(std::move(summary_));
  }

 private:
  /// The paper's loop, which is all that an easy problem needs. Returns false as soon as it shows
  /// that it will freeze short of the optimum: the primal residual falls, and the dual one does
  /// not.
  bool dash() {
    const auto frozen = [&] {
      return last().primal_residual < 1e-3 && last().dual_residual > 0.05;
    };
    const auto arrived = [&] { return last().primal_residual < 1e-7 && feasible(aim()); };
    double mu = options_.mu0 ? *options_.mu0 * unit_ : first_mu();
    do {
      round({mu, 1, 1}, rounds() > 0 && last().primal_residual < 1e-6);
      mu *= rho_;
    } while (may_go_on() && !arrived() && !frozen() && rounds() < kLongestDash);
    upper_ = splitting_.upper_bound();
    raise_lower_bound();
    return arrived();
  }

  /// Raises μ from the given value to the fork, and climbs from there to a candidate.
  void rise(double mu) {
    const double enough = std::max(aim(), lower_.gap(upper_) / kMostGain);
    const double fork = std::max(schedule().fork / width_, kFeasible);
    candidate_aside_ = false;
    for (bool forks = false; !forks && may_sweep(); mu *= slowed(kRise)) {
      round({mu, kRelaxation, slack()});
      forks = splitting_.infeasibility() <= fork * enough;
    }
    splitting_.mark();
    for (bool is_last = false; !is_last && may_go_on();) {
      // The figures are a round behind, and that round about halves the cost.
      is_last = feasible(2 * enough) || !may_sweep();
      round({2 * splitting_.mu(), kRelaxation, is_last ? 0 : slack()}, is_last);
    }
    upper_ = splitting_.upper_bound();
    if (!bounds_meet() && may_sweep()) {
      swap_with_mark(slack());
    }
  }

  /// Lowers μ until the bounds meet, or until Y is so nearly feasible that going on would only
  /// spoil A. Along a direction in which the objective is nearly flat, A moves only as fast as 1/μ,
  /// so each fall that gains little makes the next sweeps wider.
  void fall() {
    if (bounds_meet() || !may_sweep()) {
      return;
    }
    if (!std::exchange(candidate_aside_, true)) {
      splitting_.mark();
    }
    const double least_mu = first_mu() / (10 * width_);
    for (bool done = false; !done && may_sweep();) {
      for (int count = 0; count < kRoundsPerBound && may_sweep(); ++count) {
        round(
            {std::max(splitting_.mu() / slowed(schedule().fall), least_mu), kRelaxation, slack()});
      }
      const double scaling_loss = raise_lower_bound();
      done = bounds_meet() || splitting_.mu() == least_mu ||
             splitting_.infeasibility() > width_ * kImbalance * std::max(scaling_loss, aim());
    }
    const double gap = lower_.gap(upper_);
    if (gap > std::exchange(gap_after_fall_, gap) / 2) {
      width_ = std::min(4 * width_, kWidest);
    }
  }

  /// Takes the candidate on until X = A + E to the tolerance.
  void settle() {
    if (candidate_aside_ && may_go_on()) {
      swap_with_mark(0);
    }
    while (may_go_on() && !settled()) {
      round({2 * splitting_.mu(), 1, 0}, true);
    }
    upper_ = splitting_.upper_bound();
  }

  /// Sets the candidate aside, or takes it up again.
  void swap_with_mark(double slack) {
    splitting_.swap_with_mark(slack);
    candidate_aside_ = !candidate_aside_;
    assessed_ = false;
  }

  /// Its figures are those of the A that it starts from, unless the new one is to be `assessed`.
  void round(SplittingStep step, bool assessed = false) {
    constexpr double kLargestMu = 1e100;  // A goal that is out of reach would raise μ without end.
    step.mu = std::min(step.mu, kLargestMu);
    least_gap_ = std::min(least_gap_, lower_.gap(upper_));
    const IterationSummary before = splitting_.round(step);
    assessed_ = assessed;
    record(assessed ? splitting_.assess() : before);
    cancelled_ = options_.callback && options_.callback(last()) == Progress::cancel;
  }

  void record(IterationSummary figures) {
    figures.iteration = rounds() + 1;
    figures.duality_gap = least_gap_;
    summary_.iterations.push_back(figures);
  }

  /// Keeps the present Y's bound if it is the best so far, and returns its scaling loss.
  double raise_lower_bound() {
    const LowerBound bound = splitting_.lower_bound(aim() / 8);
    if (bound.gap(upper_) <= lower_.gap(upper_)) {
      lower_ = bound;
    }
    return bound.scaling_loss;
  }

  [[nodiscard]] const IterationSummary& last() const { return summary_.iterations.back(); }
  [[nodiscard]] int rounds() const { return static_cast<int>(summary_.iterations.size()); }
  [[nodiscard]] double first_mu() const { return options_.mu0_scale / splitting_.spectral_norm(); }
  [[nodiscard]] double slowed(double growth) const {
    return 1 + (growth - 1) / (1 + rounds() / kSlowingRounds);
  }
  [[nodiscard]] double slack() const { return kSlack * last().dual_residual / width_; }

  [[nodiscard]] double aim() const { return aim_for(goal_, splitting_); }
  [[nodiscard]] Schedule schedule() const { return aim() >= kCoarseAim ? kHasty : kCareful; }

  [[nodiscard]] bool feasible(double gap) const {
    return splitting_.infeasibility() <= kFeasible * gap;
  }
  [[nodiscard]] bool bounds_meet() const {
    return lower_.value >= (1 - aim()) * upper_ && lower_.gap(upper_) <= kAim * goal_;
  }
  [[nodiscard]] bool settled() const {
    return assessed_ && feasible(goal_) && last().primal_residual < options_.tolerance;
  }
  [[nodiscard]] bool converged() const {
    return lower_.gap(upper_) <= goal_ && last().primal_residual < options_.tolerance;
  }

  [[nodiscard]] bool may_go_on() const { return !cancelled_ && rounds() < options_.max_iterations; }

  /// The last rounds are kept for settling.
  [[nodiscard]] bool may_sweep() const {
    const int kept = 16 + options_.max_iterations / 100;
    return may_go_on() && rounds() + kept < options_.max_iterations;
  }

  const PcpOptions& options_;
  double goal_;
  double rho_;
  double unit_;
  Splitting splitting_;
  PcpSummary summary_;
  double upper_ = std::numeric_limits<double>::infinity();  ///< Of the candidate.
  LowerBound lower_;                                        ///< The best so far.
  double least_gap_ = 1;
  double gap_after_fall_ = 1;
  double width_ = 1;              ///< How many times further than at first a sweep takes μ.
  bool candidate_aside_ = false;  ///< Whether the splitting's mark holds it.
  bool assessed_ = false;         ///< Whether the last figures are of the present A.
  bool cancelled_ = false;
};

}  // namespace

Solution<double> sweep_to_optimum(PackedProblem<double> problem, const PcpOptions& options) {
  return Sweeps(std::move(problem), options).solve();
}

}  // namespace qpcp::internal
