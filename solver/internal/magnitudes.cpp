#include "solver/internal/magnitudes.hpp"

#include <bit>
#include <cstdint>
#include <numeric>
#include <vector>

#include "qpcp/compute/parallel.hpp"

namespace qpcp::internal {
namespace {

constexpr int kFractionBits = 52;

/// The bits of an entry's size. As integers they sort like the sizes, with NaN on top.
template <typename Value>
std::uint64_t size_bits(const Entries<Value>& x, Index entry) {
  std::uint64_t bits = 0;
  for (Index part = 0; part < x.parts; ++part) {
    bits = std::max(bits, std::bit_cast<std::uint64_t>(std::abs(x(entry, part))));
  }
  return bits;
}

double power_of_two(Index exponent) {
  return std::bit_cast<double>(std::uint64_t{exponent} << kFractionBits);
}

Index exponent_of(double size) {
  return std::bit_cast<std::uint64_t>(size) >> kFractionBits;
}

struct Tally {
  Magnitudes::Counts counts{};
  std::uint64_t largest = 0;
  Index largest_entry = 0;
  Index ties = 0;  ///< The entries of that size.
};

Tally tally_entries(const Entries<const double> x, Index first, Index last) {
  Tally tally;
  for (Index entry = first; entry < last; ++entry) {
    if (x.has(entry)) {
      const std::uint64_t bits = size_bits(x, entry);
      ++tally.counts[bits >> kFractionBits];
      if (bits > tally.largest) {
        tally.largest = bits;
        tally.largest_entry = entry;
        tally.ties = 0;
      }
      tally.ties += bits == tally.largest ? 1 : 0;
    }
  }
  return tally;
}

void require_finite(const Entries<const double>& x) {
  for (Index entry = 0; entry < x.size(); ++entry) {
    for (Index part = 0; x.has(entry) && part < x.parts; ++part) {
      if (!std::isfinite(x(entry, part))) {
        throw std::invalid_argument(fmt::format("entry ({}, {}) holds {}, but must be finite",
                                                entry % x.rows, entry / x.rows, x(entry, part)));
      }
    }
  }
}

}  // namespace

Magnitudes::Magnitudes(Entries<const double> x) {
  constexpr Index kEntriesPerTask = Index{1} << 19;
  std::vector<Tally> tallies(blocks_of(x.size(), kEntriesPerTask));
  parallel_for(tallies.size(), [&](Index task) {
    tallies[task] =
        tally_entries(x, task * kEntriesPerTask, std::min(x.size(), (task + 1) * kEntriesPerTask));
  });
  for (const Tally& tally : tallies) {
    std::transform(counts_.begin(), counts_.end(), tally.counts.begin(), counts_.begin(),
                   std::plus<>());
  }
  if (counts_.back() > 0) {
    require_finite(x);
  }
  if (observed() == 0) {
    throw std::invalid_argument("every entry is missing");
  }
  const auto top = std::ranges::max_element(tallies, {}, &Tally::largest);
  const Index entry = top->largest_entry;
  largest_repeats_ = top->ties > 1;
  largest_entry_ = {entry % x.rows, entry / x.rows, x.modulus(entry)};
}

Index Magnitudes::observed() const {
  return std::accumulate(counts_.begin(), counts_.end(), Index{0});
}

double Magnitudes::largest() const {
  for (Index exponent = counts_.size() - 1; exponent > 0; --exponent) {
    if (counts_[exponent] > 0) {
      return power_of_two(exponent);
    }
  }
  return 0;
}

double Magnitudes::median(double floor) const {
  const Index first = exponent_of(floor) + 1;
  const Index total =
      std::accumulate(counts_.data() + first, counts_.data() + counts_.size(), Index{0});
  Index seen = 0;
  for (Index exponent = first; exponent < counts_.size(); ++exponent) {
    seen += counts_[exponent];
    if (2 * seen > total) {
      return power_of_two(exponent);
    }
  }
  return 1;
}

std::optional<double> Magnitudes::jump() const {
  constexpr Index kWide = 8;  // Powers of two without an entry.
  Index last = exponent_of(median());
  for (Index exponent = last + 1; exponent < counts_.size(); ++exponent) {
    if (counts_[exponent] > 0) {
      if (exponent - last > kWide) {
        return power_of_two(last + 1);
      }
      last = exponent;
    }
  }
  return std::nullopt;
}

double Magnitudes::mean() const {
  double mean = 0;
  for (Index exponent = 1; exponent + 1 < counts_.size(); ++exponent) {
    mean +=
        static_cast<double>(counts_[exponent]) / std::max(nonzeros(), 1.0) * power_of_two(exponent);
  }
  return mean;
}

bool Magnitudes::has_foreign_entries() const {
  constexpr std::ptrdiff_t kFewOctaves = 3;
  constexpr double kRounding = 0x1p-44;
  const std::optional<double> start = jump();
  return start &&
         std::count_if(counts_.data() + exponent_of(*start), counts_.data() + counts_.size(),
                       [](Index count) { return count > 0; }) <= kFewOctaves &&
         (largest_repeats_ || *start > kRounding * largest());
}

void clip(Entries<double> x, double cap) {
  for (Index entry = 0; entry < x.size(); ++entry) {
    const auto size = std::bit_cast<double>(size_bits(x, entry));
    for (Index part = 0; size > cap && part < x.parts; ++part) {
      x(entry, part) = x(entry, part) / size * cap;
    }
  }
}

double add_clipped(Entries<double> sparse, Entries<const double> x, double cap,
                   const arma::mat& weights) {
  double sum = 0;
  for (Index entry = 0; entry < x.size(); ++entry) {
    const auto size = std::bit_cast<double>(size_bits(x, entry));
    if (x.has(entry) && size > cap) {
      const double share = 1 - cap / size;
      for (Index part = 0; part < x.parts; ++part) {
        sparse(entry, part) += share * x(entry, part);
      }
      sum += (weights.is_empty() ? 1 : weights[entry]) * share * x.modulus(entry);
    }
  }
  return sum;
}

}  // namespace qpcp::internal
