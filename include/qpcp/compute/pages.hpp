#pragma once

#include <cstddef>

// Touching fresh memory costs a fault for each page, which in a virtual machine takes longer than
// most passes over a signal. These functions advise Linux, and do nothing for small arrays.

namespace qpcp {

inline constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;

/// For an array that is about to be filled: maps it at once, in huge pages where they fit.
void prefault(void* memory, std::size_t bytes);

/// For an array that is about to be freed: gives back its pages, which the allocator might keep.
/// Its contents are lost.
void discard_pages(void* memory, std::size_t bytes);

/// Gives an Armadillo matrix a size, and pages for the entries that the caller then sets.
template <typename Matrix>
void allocate(Matrix& matrix, std::size_t rows, std::size_t cols) {
  matrix.set_size(rows, cols);
  prefault(matrix.memptr(), matrix.n_elem * sizeof(*matrix.memptr()));
}

}  // namespace qpcp
