#include "python/arrays.hpp"

#include <memory>

namespace qpcp::python {
namespace {

/// Hands a container's memory to NumPy, without a copy.
template <typename Order, typename Container>
nb::object give_away(Container container, std::initializer_list<std::size_t> shape) {
  auto held = std::make_unique<Container>(std::move(container));
  const nb::capsule owner(held.get(), [](void* p) noexcept { delete static_cast<Container*>(p); });
  auto* data = std::to_address(held.release()->begin());
  return nb::ndarray<nb::numpy, typename Container::value_type, Order>(data, shape, owner).cast();
}

}  // namespace

QuaternionMatrix to_matrix(const Array<double, 3>& array) {
  const auto view = array.view();
  const arma::SizeMat size(view.shape(0), view.shape(1));
  QuaternionMatrix matrix{{size, arma::fill::none}, {size, arma::fill::none}};
  const std::size_t i = view.shape(2) - 3;  // The place of the part along i.
  for (std::size_t col = 0; col < size.n_cols; ++col) {
    for (std::size_t row = 0; row < size.n_rows; ++row) {
      matrix.p.at(row, col) = {i == 0 ? 0 : view(row, col, 0), view(row, col, i)};
      matrix.q.at(row, col) = {view(row, col, i + 1), view(row, col, i + 2)};
    }
  }
  return matrix;
}

std::vector<Signal> to_signals(const Array<double, 3>& array, int rate) {
  const auto view = array.view();
  std::vector<Signal> signals;
  for (std::size_t source = 0; source < view.shape(0); ++source) {
    Signal& signal = signals.emplace_back(silence(rate, view.shape(2), view.shape(1)));
    for (std::size_t channel = 0; channel < view.shape(2); ++channel) {
      Samples& samples = signal.channels[channel];
      for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = view(source, i, channel);
      }
    }
  }
  return signals;
}

nb::object to_numpy(arma::mat&& matrix) {
  const arma::SizeMat size = arma::size(matrix);
  return give_away<nb::f_contig>(std::move(matrix), {size.n_rows, size.n_cols});
}

nb::object to_numpy(arma::cx_mat&& matrix) {
  const arma::SizeMat size = arma::size(matrix);
  return give_away<nb::f_contig>(std::move(matrix), {size.n_rows, size.n_cols});
}

nb::object to_numpy(QuaternionMatrix&& matrix) {
  const auto [p, q] = std::move(matrix);
  std::vector<double> parts(4 * p.n_elem);
  for (std::size_t i = 0; i < p.n_elem; ++i) {
    parts[i] = p[i].real();
    parts[i + p.n_elem] = p[i].imag();
    parts[i + 2 * p.n_elem] = q[i].real();
    parts[i + 3 * p.n_elem] = q[i].imag();
  }
  return give_away<nb::f_contig>(std::move(parts), {p.n_rows, p.n_cols, 4});
}

nb::object to_numpy(const Signal& signal) {
  const std::size_t channels = signal.channels.size();
  std::vector<double> interleaved(signal.frames() * channels);
  for (std::size_t channel = 0; channel < channels; ++channel) {
    for (std::size_t i = 0; i < signal.frames(); ++i) {
      interleaved[i * channels + channel] = signal.channels[channel][i];
    }
  }
  return to_numpy(std::move(interleaved), {signal.frames(), channels});
}

nb::object to_numpy(std::vector<double> values, std::initializer_list<std::size_t> shape) {
  return give_away<nb::c_contig>(std::move(values), shape);
}

}  // namespace qpcp::python
