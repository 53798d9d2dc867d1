#include "qpcp/compute/blas.hpp"

#include <cblas.h>
#include <mutex>

namespace qpcp {
namespace {

struct BlasHolders {
  std::mutex mutex;
  int count = 0;
  int threads_before = 1;
};

BlasHolders& blas_holders() {
  static BlasHolders holders;
  return holders;
}

}  // namespace

SerialBlas::SerialBlas() {
  BlasHolders& holders = blas_holders();
  const std::lock_guard lock(holders.mutex);
  if (holders.count++ == 0) {
    holders.threads_before = openblas_get_num_threads();
    openblas_set_num_threads(1);
  }
}

SerialBlas::~SerialBlas() {
  BlasHolders& holders = blas_holders();
  const std::lock_guard lock(holders.mutex);
  if (--holders.count == 0) {
    openblas_set_num_threads(holders.threads_before);
  }
}

std::string blas_build() {
  return openblas_get_config();
}

std::string blas_kernel() {
  return openblas_get_corename();
}

}  // namespace qpcp
