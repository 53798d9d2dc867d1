#include "datasets/stems/estimates.hpp"

#include <fmt/format.h>
#include <cmath>

#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr int kMaxLagSeconds = 2;

/// By this much one likeness is clearly greater than another.
constexpr double kClearMargin = 0.1;

LagCurve lag_curve(const Signal& reference, const Signal& estimate) {
  return {reference, estimate, Lag{kMaxLagSeconds} * estimate.rate};
}

/// A clear peak at no lag settles the matter, and takes a much shorter search to see.
LagCurve quick_lag_curve(const Signal& reference, const Signal& estimate) {
  LagCurve near(reference, estimate, 1);
  return near.peak() == 0 && near.best() >= 0.5 ? near : lag_curve(reference, estimate);
}

double likeness_of(const Signal& reference, const Signal& estimate) {
  return quick_lag_curve(reference, estimate).best();
}

/// An estimate against the reference that it is most like.
struct Match {
  Match(const std::vector<Reference>& references, std::size_t index, const Signal& estimate)
      : curve(quick_lag_curve(*references[index].signal, estimate)), closest(index) {
    const double own = curve.best();
    // Sources have little in common, so no other can beat one that explains half the estimate.
    for (std::size_t other = 0; other < references.size() && curve.best() < 0.5; ++other) {
      if (other == index) {
        continue;
      }
      if (LagCurve rival = lag_curve(*references[other].signal, estimate);
          rival.best() > std::max(curve.best(), own + kClearMargin)) {
        curve = std::move(rival);
        closest = other;
      }
    }
    lag = curve.lag();
  }

  LagCurve curve;
  std::size_t closest;
  Lag lag = 0;
};

class GroupReader {
 public:
  GroupReader(SongReader& reader, const TargetGroup& group,
              const std::vector<Reference>& references, const EstimateRules& rules,
              const Remarks& remark)
      : reader_(reader),
        group_(group),
        references_(references),
        model_(*references[0].signal),
        rules_(rules),
        remark_(remark),
        signals_(group.size()) {}

  std::vector<Signal> read(const std::function<Signal()>& mixture) && {
    for (std::size_t i = 0; i < group_.size(); ++i) {
      if (group_[i].estimates.size() > 1) {
        remark_(Remark::note,
                fmt::format("estimates: {} is the sum of {}", group_[i].name, named(i)));
      }
      if (!group_[i].estimates.empty()) {
        signals_[i] = reader_.sum(plain_sum(group_[i].estimates));
        matches_.try_emplace(i, references_, i, signals_[i]);
      }
    }
    share_clearest_lag();
    for (const auto& [i, match] : matches_) {
      warn_of_mismatch(i, match);
      treat_lag(i, match);
      check_length(i);
    }
    bring_to_shape();
    for (std::size_t i = 0; i < group_.size(); ++i) {
      if (group_[i].estimates.empty()) {
        derive(i, mixture());
      }
    }
    warn_of_swaps();
    return std::move(signals_);
  }

 private:
  [[nodiscard]] std::string named(std::size_t i) const {
    return describe(reader_.files(), group_[i].estimates);
  }

  /// A bass, say, has a broad peak, so it takes the lag that a brighter stem shows clearly.
  void share_clearest_lag() {
    Lag clearest = 0;
    double greatest_gain = 0;
    for (const auto& [i, match] : matches_) {
      const double gain = (1 - match.curve.at(0)) / std::max(1 - match.curve.best(), 1e-9);
      if (match.lag != 0 && gain > greatest_gain) {
        greatest_gain = gain;
        clearest = match.lag;
      }
    }
    for (auto& [i, match] : matches_) {
      if (clearest != 0 && match.lag != clearest &&
          lag_curve(*references_[match.closest].signal, signals_[i]).allows(clearest)) {
        match.lag = clearest;
      }
    }
  }

  void warn_of_mismatch(std::size_t i, const Match& match) const {
    if (match.curve.best() < 0.02 && !is_silent(signals_[i]) &&
        !is_silent(*references_[i].signal)) {
      remark_(Remark::warning,
              fmt::format("estimates: {} is unlike every reference; is it of another song, or more "
                          "than {} s off?",
                          named(i), kMaxLagSeconds));
    }
    if (match.curve.is_inverted() && match.curve.best() >= 0.5 && match.lag == match.curve.peak()) {
      remark_(Remark::warning,
              fmt::format("estimates: {} has the opposite polarity to its reference", named(i)));
    }
  }

  void treat_lag(std::size_t i, const Match& match) {
    if (match.lag == 0) {
      return;
    }
    remark_(
        rules_.align ? Remark::note : Remark::warning,
        fmt::format("estimates: {} is {}; {}", named(i), describe_lag(match.lag, reader_.rate()),
                    rules_.align ? "the lag was removed" : rules_.on_lag));
    if (rules_.align) {
      signals_[i] = {};
      shift(i, match.lag * reader_.native_rate() / reader_.rate());
      signals_[i] = reader_.sum(plain_sum(group_[i].estimates));
      shift(i, 0);  // Another group may hold these files too.
    }
  }

  void shift(std::size_t i, Lag lag) {
    for (const std::size_t file : group_[i].estimates) {
      reader_.remove_lag(file, lag);
    }
  }

  void check_length(std::size_t i) const {
    const int rate = reader_.rate();
    const Lag wanted = std::lround(model_.seconds() * rate);
    const auto excess = [&](std::size_t file) {
      return static_cast<Lag>(reader_.frames(file)) - wanted;
    };
    const std::size_t file = std::ranges::max(group_[i].estimates, {},
                                              [&](std::size_t f) { return std::abs(excess(f)); });
    const Lag off = std::abs(excess(file));
    const Lag rounding = reader_.info(file).rate == model_.rate ? 0 : 2 + rate / model_.rate;
    if (off <= rounding || rules_.lengths == Lengths::shortest) {
      return;
    }
    const bool far = off > std::max(wanted / 4, std::lround(kLengthToleranceSeconds * rate));
    if (rules_.lengths == Lengths::equal || (rules_.lengths == Lengths::near && far)) {
      throw InputError(
          reader_.path(file),
          fmt::format("lasts {:.3f} s, but {} lasts {:.3f} s ({} samples against {}){}",
                      static_cast<double>(reader_.frames(file)) / rate, references_[i].origin,
                      model_.seconds(), reader_.frames(file), wanted, rules_.on_length));
    }
    remark_(Remark::warning, fmt::format("estimates: {} is {} {}",
                                         describe(reader_.files(), {file}), counted(off, "sample"),
                                         excess(file) < 0 ? "too short, and was padded with zeros"
                                                          : "too long, and was cut"));
  }

  void bring_to_shape() {
    length_ = model_.frames();
    for (const auto& [i, match] : matches_) {
      signals_[i] = with_channels(resample(std::move(signals_[i]), model_.rate, rules_.resampling),
                                  model_.channels.size());
      for (const std::size_t file : group_[i].estimates) {
        if (rules_.lengths == Lengths::shortest) {
          length_ = std::min(length_, reader_.frames(file) * model_.rate / reader_.rate());
        }
      }
    }
    for (Signal& signal : signals_) {
      set_length(signal, length_);
    }
  }

  void derive(std::size_t i, Signal mixture) {
    remark_(Remark::note,
            fmt::format("estimates: {} is the mixture less {}", group_[i].name, named(1 - i)));
    set_length(mixture, length_);
    signals_[i] =
        mix(with_channels(std::move(mixture), model_.channels.size()), signals_[1 - i], -1);
  }

  /// Whether another estimate is clearly more like this reference than its own is. Two poor
  /// estimates are both like the louder source, so only one of them can beat the other at it.
  [[nodiscard]] bool beats_own(std::size_t estimate, std::size_t reference) const {
    const Signal& truth = *references_[reference].signal;
    return estimate != reference && likeness_of(truth, signals_[estimate]) >
                                        likeness_of(truth, signals_[reference]) + kClearMargin;
  }

  void warn_of_swaps() const {
    std::vector<std::string> strays;
    for (const auto& [i, match] : matches_) {
      if (beats_own(i, match.closest) &&
          std::ranges::any_of(first_files(group_.size()),
                              [&, own = i](std::size_t other) { return beats_own(other, own); })) {
        strays.push_back(
            fmt::format("{} is more like the reference {}", named(i), group_[match.closest].name));
      }
    }
    if (!strays.empty() && !rules_.on_swap.empty()) {
      remark_(Remark::warning, fmt::format("the estimates seem swapped: {}; {}",
                                           join(strays, ", and "), rules_.on_swap));
    }
  }

  SongReader& reader_;
  const TargetGroup& group_;
  const std::vector<Reference>& references_;
  const Signal& model_;
  const EstimateRules& rules_;
  const Remarks& remark_;
  std::vector<Signal> signals_;
  std::map<std::size_t, Match> matches_;  ///< By their place in the group.
  std::size_t length_ = 0;
};

}  // namespace

std::vector<Signal> read_estimates(SongReader& reader, const TargetGroup& group,
                                   const std::vector<Reference>& references,
                                   const std::function<Signal()>& mixture,
                                   const EstimateRules& rules, const Remarks& remark) {
  return GroupReader(reader, group, references, rules, remark).read(mixture);
}

}  // namespace qpcp
