#include "datasets/matrices/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "qpcp/compute/pages.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp {
namespace {

/// The real numbers of a matrix that its array holds: one plane for each part, column by column.
struct Planes {
  std::vector<double*> first;
  std::size_t step;
  std::size_t rows;
};

Planes planes_of(const AnyMatrix& matrix, const MatrixLayout& layout) {
  const auto numbers = [](const auto& x) {
    return const_cast<double*>(reinterpret_cast<const double*>(x.memptr()));
  };
  if (const auto* x = std::get_if<arma::mat>(&matrix)) {
    return {{numbers(*x)}, 1, x->n_rows};
  }
  if (const auto* x = std::get_if<arma::cx_mat>(&matrix)) {
    return {{numbers(*x), numbers(*x) + 1}, 2, x->n_rows};
  }
  const auto& [p, q] = std::get<QuaternionMatrix>(matrix);
  const std::vector<double*> parts{numbers(p), numbers(p) + 1, numbers(q), numbers(q) + 1};
  return {
      {parts.end() - static_cast<std::ptrdiff_t>(layout.parts.extent), parts.end()}, 2, p.n_rows};
}

/// Numbers that are evenly spaced both in the matrix and in the array.
struct Stretch {
  std::size_t count;
  double* values;
  std::size_t value_step;
  char* bytes;
  std::size_t byte_step;
};

/// Covers the matrix with stretches, tile by tile, so that a change of order stays in the cache.
template <typename Copy>
void for_each_stretch(const AnyMatrix& matrix, const MatrixLayout& layout, const ArrayBytes& bytes,
                      const Copy& copy) {
  constexpr std::size_t kTileRows = 256;
  constexpr std::size_t kTileCols = 256;
  const Planes planes = planes_of(matrix, layout);
  std::vector<char*> starts;
  for (std::size_t part = 0; part < layout.parts.extent; ++part) {
    starts.push_back(bytes.real + part * layout.parts.stride * bytes.step);
  }
  if (bytes.imaginary != nullptr) {
    starts.push_back(bytes.imaginary);
  }
  const std::size_t rows = layout.rows.extent;
  const std::size_t cols = layout.cols.extent;
  const std::size_t down = (rows + kTileRows - 1) / kTileRows;
  parallel_for(down * ((cols + kTileCols - 1) / kTileCols), [&](std::size_t tile) {
    const std::size_t row = tile % down * kTileRows;
    const std::size_t left = tile / down * kTileCols;
    for (std::size_t col = left; col < std::min(cols, left + kTileCols); ++col) {
      const std::size_t offset = (row * layout.rows.stride + col * layout.cols.stride) * bytes.step;
      const std::size_t entry = (layout.cols.first + col) * planes.rows + layout.rows.first + row;
      for (std::size_t part = 0; part < starts.size(); ++part) {
        copy(Stretch{std::min(kTileRows, rows - row), planes.first[part] + entry * planes.step,
                     planes.step, starts[part] + offset, layout.rows.stride * bytes.step});
      }
    }
  });
}

template <typename Real>
void store_stretch(const Stretch& stretch) {
  for (std::size_t i = 0; i < stretch.count; ++i) {
    const auto value = static_cast<Real>(stretch.values[i * stretch.value_step]);
    std::memcpy(stretch.bytes + i * stretch.byte_step, &value, sizeof(value));
  }
}

AnyMatrix blank_matrix(const MatrixLayout& layout) {
  const auto prepare = [&](auto& x) { allocate(x, layout.rows.extent, layout.cols.extent); };
  AnyMatrix matrix;
  if (layout.field == Field::real) {
    prepare(matrix.emplace<arma::mat>());
  } else if (layout.field == Field::complex) {
    prepare(matrix.emplace<arma::cx_mat>());
    std::get<arma::cx_mat>(matrix).zeros();  // The array may have no imaginary parts,
  } else {
    auto& [p, q] = matrix.emplace<QuaternionMatrix>();
    prepare(p);
    prepare(q);
    p.zeros();  // or no real ones.
  }
  return matrix;
}

struct EntryVerdict {
  bool gap = false;
  bool partly_marked = false;
  std::optional<double> not_finite;
};

EntryVerdict judge_entry(const Planes& planes, std::size_t entry,
                         const std::vector<double>& marks) {
  const auto is_mark = [&](double value) {
    return std::any_of(marks.begin(), marks.end(), [&](double mark) {
      return value == mark || (std::isnan(value) && std::isnan(mark));
    });
  };
  const bool complex = planes.first.size() == 2;
  EntryVerdict verdict;
  std::size_t marked = 0;
  for (std::size_t part = 0; part < planes.first.size(); ++part) {
    const double value = planes.first[part][entry * planes.step];
    if (std::isfinite(value)) {
      marked += is_mark(value) || (complex && marked == 1 && value == 0) ? 1 : 0;
    } else if (is_mark(value)) {
      verdict.gap = true;
    } else {
      verdict.not_finite = value;
    }
  }
  verdict.gap = verdict.gap || marked == planes.first.size();
  verdict.partly_marked = marked > 0 && !verdict.gap;
  return verdict;
}

}  // namespace

AnyMatrix to_matrix(const ArrayHeader& array, const ArrayBytes& bytes, const MatrixLayout& layout) {
  AnyMatrix matrix = blank_matrix(layout);
  for_each_stretch(matrix, layout, bytes, [&](const Stretch& stretch) {
    decode_elements(bytes.element.value_or(array.element), stretch.count, stretch.bytes,
                    stretch.byte_step, stretch.values, stretch.value_step);
  });
  return matrix;
}

void to_array(const AnyMatrix& matrix, const MatrixLayout& layout, bool single,
              const ArrayBytes& bytes) {
  for_each_stretch(matrix, layout, bytes, single ? store_stretch<float> : store_stretch<double>);
}

Gaps find_gaps(const AnyMatrix& matrix, const MatrixLayout& layout,
               const std::vector<double>& marks) {
  const Planes planes = planes_of(matrix, layout);
  const std::size_t rows = layout.rows.extent;
  const std::size_t entries = rows * layout.cols.extent;
  Gaps gaps;
  for (std::size_t entry = 0; entry < entries; ++entry) {
    const auto finite = [&](const double* plane) {
      return std::isfinite(plane[entry * planes.step]);
    };
    if (marks.empty() && std::all_of(planes.first.begin(), planes.first.end(), finite)) {
      continue;
    }
    const EntryVerdict verdict = judge_entry(planes, entry, marks);
    if (verdict.gap) {
      if (gaps.count++ == 0) {
        gaps.observed.ones(rows, layout.cols.extent);
      }
      gaps.observed[entry] = 0;
    } else if (verdict.not_finite) {
      gaps.not_finite = {entry % rows, entry / rows, *verdict.not_finite};
      break;
    }
    gaps.partly_marked += verdict.partly_marked ? 1 : 0;
  }
  return gaps;
}

}  // namespace qpcp
