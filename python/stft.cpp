#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>

#include "python/arrays.hpp"
#include "python/calls.hpp"
#include "qpcp/audio/stft.hpp"
#include "runner/config/names.hpp"

namespace qpcp::python {
namespace {

using FramingFields = std::tuple<std::size_t, double, Edges>;
using Complex = std::complex<double>;

Framing framing_of(const FramingFields& fields) {
  return {std::get<0>(fields), std::get<1>(fields), std::get<2>(fields)};
}

/// `audio` is (1, samples, 1). No rate is needed, since no time or frequency is asked for.
nb::object analyse_channel(const Array<double, 3>& audio, const FramingFields& fields, Jobs jobs) {
  const Framing framing = framing_of(fields);
  require_memory("audio", sizeof(Complex) *
                              static_cast<double>(framing.bins() * framing.frames(audio.shape(1))));
  Spectrogram spectrogram;
  call_released(jobs, [&] {
    spectrogram = Stft(framing, 1, audio.shape(1)).analyse(to_signals(audio, 1)[0]);
  });
  return to_numpy(std::move(spectrogram[0]));
}

nb::object synthesise_channel(const Array<Complex, 2>& spectra, const FramingFields& fields,
                              std::size_t length, Jobs jobs) {
  Signal signal;
  call_released(jobs, [&] {
    Spectrogram spectrogram;
    spectrogram.push_back(to_matrix(spectra));
    signal = Stft(framing_of(fields), 1, length).synthesise(spectrogram);
  });
  return to_numpy(signal);
}

}  // namespace

void bind_stft(nb::module_& module) {
  using namespace nb::literals;
  bind_enum<Edges>(module, "Edges");
  module.def("stft", analyse_channel, "audio"_a, "framing"_a, "jobs"_a.none());
  module.def("istft", synthesise_channel, "spectra"_a, "framing"_a, "length"_a, "jobs"_a.none());
  module.def("count_frames", [](const FramingFields& fields, std::size_t length) {
    return framing_of(fields).frames(length);
  });
}

}  // namespace qpcp::python
