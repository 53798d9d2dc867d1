#include "base/audio/sketch.hpp"

#include <algorithm>
#include <numeric>
#include <random>

namespace qpcp {
namespace {

constexpr Lag kSketchBlocks = 8;
constexpr Lag kLongestCore = 32768;

/// Minimises g'Gg − 2g'p over g ≥ 0 by coordinate descent. `gram(i, j)` is G.
template <typename Gram>
std::vector<double> nonnegative_gains(const Gram& gram, std::vector<double> products,
                                      double scale) {
  constexpr int kMaxSweeps = 5000;
  std::vector<double> gains(products.size());
  for (int sweep = 0; sweep < kMaxSweeps; ++sweep) {
    double progress = 0;
    for (std::size_t i = 0; i < gains.size(); ++i) {
      const double step = gram(i, i) > 0 ? std::max(-gains[i], products[i] / gram(i, i)) : 0;
      gains[i] += step;
      progress += step * step * gram(i, i);
      for (std::size_t j = 0; j < gains.size(); ++j) {
        products[j] -= step * gram(i, j);
      }
    }
    if (progress <= 1e-16 * scale) {
      break;
    }
  }
  return gains;
}

}  // namespace

Sum plus(Sum a, const Sum& b, double gain) {
  for (const auto& [file, weight] : b) {
    if ((a[file] += gain * weight) == 0) {
      a.erase(file);
    }
  }
  return a;
}

Sketch::Sketch(const Signal& signal, std::size_t song_frames) : mono(signal.channels.size() == 1) {
  const Lag pieces = static_cast<Lag>(song_frames) / kLongestCore + 1;
  core = static_cast<Lag>(song_frames) / pieces;
  const Lag stride = core + 2 * kMargin;
  blocks = silence(signal.rate, 2, std::min(pieces, kSketchBlocks) * stride);
  const double share = 1 / static_cast<double>(signal.channels.size());
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): all files need the same signs.
  for (Lag piece = 0; piece < pieces; ++piece) {
    const double sign = random() % 2 == 0 ? 1 : -1;
    const Lag first = piece * core - kMargin;
    double* mean = blocks.channels[0].data() + piece % kSketchBlocks * stride;
    double* side = blocks.channels[1].data() + piece % kSketchBlocks * stride;
    for (const Samples& channel : signal.channels) {
      const double apart = (&channel == signal.channels.data() ? 1 : 0) - share;
      const Lag end = std::min(stride, std::ssize(channel) - first);
      for (Lag i = std::max<Lag>(0, -first); i < end; ++i) {
        mean[i] += sign * share * channel[first + i];
        side[i] += sign * apart * channel[first + i];
      }
    }
  }
}

void Sketches::add(Sketch sketch) {
  sketches_.push_back(std::move(sketch));
  remove_lag(sketches_.size() - 1, 0);
}

void Sketches::remove_lag(std::size_t file, Lag lag) {
  for (Samples& samples : sketches_[file].blocks.channels) {
    std::rotate(samples.begin(), (lag >= 0 ? samples.begin() : samples.end()) + lag, samples.end());
  }
  for (std::size_t other = 0; other < sketches_.size(); ++other) {
    gram_[std::minmax(file, other)] = products(file, 0, other, 0);
  }
}

Sketches::Products Sketches::products(std::size_t a, Lag a_lag, std::size_t b, Lag b_lag) const {
  const Lag core = sketches_[a].core;
  Products sums{};
  for (std::size_t channel = 0; channel < sums.size(); ++channel) {
    const Samples& x = sketches_[a].blocks.channels[channel];
    const Samples& y = sketches_[b].blocks.channels[channel];
    for (Lag at = Sketch::kMargin; at < std::ssize(x); at += core + 2 * Sketch::kMargin) {
      const auto first = x.begin() + at + a_lag;
      sums[channel] += std::transform_reduce(first, first + core, y.begin() + at + b_lag, 0.0);
    }
  }
  return sums;
}

double Sketches::dot(const Sum& a, Lag a_lag, const Sum& b, Lag b_lag, bool mono) const {
  double sum = 0;
  for (const auto& [i, x] : a) {
    for (const auto& [j, y] : b) {
      const auto [means, sides] =
          a_lag == 0 && b_lag == 0 ? gram_.at(std::minmax(i, j)) : products(i, a_lag, j, b_lag);
      sum += x * y * (means + (mono ? 0 : sides));
    }
  }
  return sum;
}

bool Sketches::is_mono(const Sum& sum) const {
  return std::ranges::all_of(sum, [&](const auto& term) { return sketches_[term.first].mono; });
}

Fit Sketches::fit(const Sum& sum, const std::vector<Sum>& terms, Lag lag) const {
  const bool mono = is_mono(sum);
  const double total = dot(sum, lag, sum, lag, mono);
  std::vector<double> shared;
  std::vector<double> matrix;
  for (const Sum& term : terms) {
    shared.push_back(dot(sum, lag, term, 0, mono));
    for (const Sum& other : terms) {
      matrix.push_back(dot(term, 0, other, 0, mono));
    }
  }
  const auto gram = [&](std::size_t i, std::size_t j) { return matrix[i * terms.size() + j]; };
  const std::vector<double> gains = nonnegative_gains(gram, shared, total);
  double left = total;
  for (std::size_t i = 0; i < gains.size(); ++i) {
    left -= 2 * gains[i] * shared[i];
    for (std::size_t j = 0; j < gains.size(); ++j) {
      left += gains[i] * gains[j] * gram(i, j);
    }
  }
  return {gains, total > 0 ? std::max(left / total, 1e-10) : 1, lag};
}

double Sketches::side_gain(const Sum& sum, const Sum& other) const {
  const auto sides = [&](const Sum& a) {
    return dot(a, 0, other, 0, false) - dot(a, 0, other, 0, true);
  };
  return sides(sum) / sides(other);
}

Signal Sketches::sketch_of(const Sum& sum, bool mono, Lag margin) const {
  Signal total = silence(rate(), 2, sketches_[0].blocks.frames());
  for (const auto& [file, gain] : sum) {
    total = mix(std::move(total), sketches_[file].blocks, gain);
  }
  total.channels.resize(mono ? 1 : 2);
  const Lag stride = sketches_[0].core + 2 * Sketch::kMargin;
  for (Samples& samples : total.channels) {
    Samples kept;
    for (auto block = samples.begin(); block != samples.end(); block += stride) {
      kept.insert(kept.end(), block + margin, block + stride - margin);
    }
    samples = std::move(kept);
  }
  return total;
}

FittedGain Sketches::gain_in(const Sum& sum, const Sum& other) const {
  return fit_gain(sketch_of(sum, is_mono(sum), Sketch::kMargin),
                  sketch_of(other, is_mono(sum), Sketch::kMargin));
}

Fit Sketches::fit_at_any_lag(const Sum& sum, const std::vector<Sum>& terms) const {
  Fit plain = fit(sum, terms);
  if (terms.empty() || plain.residual < 1e-3) {
    return plain;
  }
  const Sum all = std::accumulate(terms.begin(), terms.end(), Sum{},
                                  [](const Sum& a, const Sum& b) { return plus(a, b); });
  const LagCurve curve(sketch_of(all, true, 0), sketch_of(sum, true, 0), Sketch::kMargin);
  Fit shifted = fit(sum, terms, curve.peak_beside_zero());
  // It must leave clearly less, and explain clearly more or nearly all.
  const bool better = shifted.residual < plain.residual / 2 ||
                      (shifted.residual < 0.95 && 1 - shifted.residual > 4 * (1 - plain.residual));
  return better ? shifted : plain;
}

double Sketches::misfit(const Sum& sum, const Sum& other, Lag lag) const {
  const bool mono = is_mono(sum);
  const double total = dot(sum, lag, sum, lag, mono);
  const double left = total - 2 * dot(sum, lag, other, 0, mono) + dot(other, 0, other, 0, mono);
  return left <= 0 ? 0 : left / std::max(total, 1e-10 * left);
}

}  // namespace qpcp
