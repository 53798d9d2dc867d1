#pragma once

#include <string>

namespace qpcp {

/// Holds OpenBLAS to one thread while any instance lives, and restores its setting afterwards.
/// OpenBLAS's own threads would compete with `parallel_for`, and round differently by their number.
class SerialBlas {
 public:
  SerialBlas();
  ~SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
};

/// OpenBLAS's version and build options.
std::string blas_build();

/// The kernel family that OpenBLAS picked for this processor.
std::string blas_kernel();

}  // namespace qpcp
