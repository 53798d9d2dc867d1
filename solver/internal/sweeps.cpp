#include "solver/internal/sweeps.hpp"

#include <utility>

#include "solver/internal/splitting.hpp"

// No one penalty μ serves the splitting well. A large one makes X = A + E, which lowers the upper
// bound, and a small one makes Y feasible, which raises the lower bound. So μ sweeps up and down,
// ever more slowly, until the best bounds of the two kinds meet.

namespace qpcp::internal {
namespace {

constexpr double kRelaxation = 1.85;
/// μ changes by this share each round at first, and by half as much after `kSlowingRounds`.
constexpr double kFirstPace = 0.2;
constexpr double kSlowingRounds = 400;
/// A lower bound takes about half as long as a round of full rank.
constexpr int kRoundsPerBound = 4;
/// Settling moves the objective a little, so the sweeps aim at this share of the goal.
constexpr double kAim = 0.9;
/// They aim lower by up to this factor where that matters or costs little; see `aim_for`.
constexpr double kMostCare = 100;
/// A is as good as μ can make it once infeasibility costs under this share of the aim.
constexpr double kFeasible = 0.25;
/// One rise and fall seldom narrow the gap by more than this, so no rise goes further.
constexpr double kMostGain = 1e4;
/// Y is as good as μ can make it once A's infeasibility costs this many times as much as Y's.
constexpr double kImbalance = 30;
/// The most times deeper than the first that a fall may go.
constexpr double kDeepest = 1e5;

/// The gap to aim at. The objective can be so flat that A is still visibly off at the goal, and a
/// small matrix is cheap to take further. If E dwarfs the rest of X, it is most of the objective.
double aim_for(double goal, const Splitting& splitting) {
  constexpr Index kFewEntries = 20'000;
  constexpr double kWithinReach = 1e-9;
  const double care =
      splitting.entries() <= kFewEntries ? kMostCare : std::min(splitting.dwarfing(), kMostCare);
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
      rise(splitting_.balanced_mu(), options_.precision);
    }
    while (true) {
      fall();
      if (bounds_meet() || !may_sweep()) {
        settle();
        if (converged() || !may_sweep()) {
          break;
        }
      }
      rise(splitting_.mu(), Precision::full);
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
      round({mu, 1, options_.precision});
      mu *= rho_;
    } while (may_go_on() && !arrived() && !frozen());
    upper_ = splitting_.upper_bound();
    raise_lower_bound();
    return arrived();
  }

  /// Raises μ from the given value until A is nearly feasible. The last rounds are in full
  /// precision.
  void rise(double mu, Precision precision) {
    const double enough = std::max(aim(), lower_.gap(upper_) / kMostGain);
    for (bool done = false; !done && may_sweep(); mu *= growth()) {
      const bool far = splitting_.infeasibility() > 10 * enough;
      round({mu, kRelaxation, far ? precision : Precision::full});
      done = feasible(enough);
      if (done) {
        upper_ = splitting_.upper_bound();
        splitting_.forget_mark();
      }
    }
  }

  /// Lowers μ until the bounds meet, or until Y is so nearly feasible that going on would only
  /// spoil A. Along a direction in which the objective is nearly flat, A moves only as fast as 1/μ,
  /// so each fall that gains little makes the next ones deeper.
  void fall() {
    if (bounds_meet() || !may_sweep()) {
      return;
    }
    splitting_.mark();
    const double least_mu = first_mu() / (10 * depth_);
    for (bool done = false; !done && may_sweep();) {
      for (int count = 0; count < kRoundsPerBound && may_sweep(); ++count) {
        round({std::max(splitting_.mu() / growth(), least_mu), kRelaxation, Precision::full});
      }
      const double scaling_loss = raise_lower_bound();
      done = bounds_meet() || splitting_.mu() == least_mu ||
             splitting_.infeasibility() > depth_ * kImbalance * std::max(scaling_loss, aim());
    }
    const double gap = lower_.gap(upper_);
    if (gap > std::exchange(gap_after_fall_, gap) / 2) {
      depth_ = std::min(4 * depth_, kDeepest);
    }
  }

  /// From the end of the last rise, raises μ quickly until X = A + E to the tolerance.
  void settle() {
    bool last_round_undone = may_go_on() && splitting_.return_to_mark();
    while (may_go_on() && (last_round_undone || !settled())) {
      round({2 * splitting_.mu(), 1, Precision::full});
      last_round_undone = false;
    }
    upper_ = splitting_.upper_bound();
  }

  void round(SplittingStep step) {
    constexpr double kLargestMu = 1e100;  // A goal that is out of reach would raise μ without end.
    step.mu = std::min(step.mu, kLargestMu);
    least_gap_ = std::min(least_gap_, lower_.gap(upper_));
    IterationSummary& figures = summary_.iterations.emplace_back(splitting_.round(step));
    figures.iteration = rounds();
    figures.duality_gap = least_gap_;
    cancelled_ = options_.callback && options_.callback(figures) == Progress::cancel;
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
  [[nodiscard]] double growth() const { return 1 + kFirstPace / (1 + rounds() / kSlowingRounds); }

  [[nodiscard]] double aim() const { return aim_for(goal_, splitting_); }

  [[nodiscard]] bool feasible(double gap) const {
    return splitting_.infeasibility() <= kFeasible * gap;
  }
  [[nodiscard]] bool bounds_meet() const {
    return lower_.value >= (1 - aim()) * upper_ && lower_.gap(upper_) <= kAim * goal_;
  }
  [[nodiscard]] bool settled() const {
    return feasible(goal_) && last().primal_residual < options_.tolerance;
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
  double upper_ = std::numeric_limits<double>::infinity();  ///< At the end of the last rise.
  LowerBound lower_;                                        ///< The best so far.
  double least_gap_ = 1;
  double gap_after_fall_ = 1;
  double depth_ = 1;  ///< How many times lower than at first a fall takes μ.
  bool cancelled_ = false;
};

}  // namespace

Solution<double> sweep_to_optimum(PackedProblem<double> problem, const PcpOptions& options) {
  return Sweeps(std::move(problem), options).solve();
}

}  // namespace qpcp::internal
