#include <nanobind/stl/optional.h>

#include "python/arrays.hpp"
#include "python/calls.hpp"
#include "qpcp/solver/limits.hpp"
#include "qpcp/solver/noise.hpp"
#include "qpcp/solver/pcp.hpp"
#include "qpcp/solver/proximal.hpp"

namespace qpcp::python {
namespace {

using namespace nb::literals;

nb::dict to_dict(const IterationSummary& round) {
  nb::dict fields;
  fields["iteration"] = round.iteration;
  fields["rank"] = round.rank;
  fields["sparsity"] = round.sparsity;
  fields["objective"] = round.objective;
  fields["primal_residual"] = round.primal_residual;
  fields["dual_residual"] = round.dual_residual;
  fields["mu"] = round.mu;
  fields["duality_gap"] = round.duality_gap;
  return fields;
}

nb::dict to_dict(const SolverTimings& timings) {
  nb::dict seconds;
  for (const auto& [name, member] : kSolverSteps) {
    seconds[nb::str(name.data(), name.size())] = timings.*member;
  }
  return seconds;
}

nb::dict to_dict(const PcpSummary& summary) {
  nb::list iterations;
  for (const IterationSummary& round : summary.iterations) {
    iterations.append(to_dict(round));
  }
  nb::dict fields;
  fields["termination"] = std::string(to_string(summary.termination)).c_str();
  fields["lam"] = summary.lambda;
  fields["iterations"] = iterations;
  fields["timings"] = to_dict(summary.timings);
  fields["duality_gap"] = summary.duality_gap;
  fields["noise"] = summary.noise;
  const auto& [noisy, mean_ratio, scale_ratio] = summary.diagnosis;
  fields["diagnosis"] = nb::make_tuple(noisy, mean_ratio, scale_ratio);
  fields["huge_entry"] = nb::none();
  if (const auto& huge = summary.huge_entry) {
    fields["huge_entry"] = nb::make_tuple(huge->row, huge->col, huge->modulus, huge->separated);
  }
  return fields;
}

template <typename Input, Field kField>
nb::tuple solve(const Input& x, PcpOptions options, bool auto_noise,
                const std::optional<Array<double, 2>>& weights,
                const std::optional<Array<std::uint8_t, 2>>& observed, nb::handle callback,
                Jobs jobs) {
  validate(options);
  require_memory("x", pcp_memory(x.shape(0), x.shape(1), kField, options, weights || observed));
  options.callback = [&](const IterationSummary& round) {
    const nb::gil_scoped_acquire acquire;
    check_signals();
    const bool stop = !callback.is_none() && nb::cast<bool>(callback(to_dict(round)));
    return stop ? Progress::cancel : Progress::proceed;
  };
  PcpResult<decltype(to_matrix(x))> result;
  call_released(jobs, [&] {
    if (weights) {
      options.weights = to_matrix(*weights);
    }
    if (observed) {
      options.observed = to_matrix(*observed);
    }
    auto matrix = to_matrix(x);
    if (auto_noise) {
      options.noise = estimate_noise(matrix, options.observed);
    }
    result = pcp(std::move(matrix), options);
  });
  return nb::make_tuple(to_numpy(std::move(result.low_rank)), to_numpy(std::move(result.sparse)),
                        to_dict(result.summary));
}

template <typename Input, typename Operator>
nb::object apply_operator(const Input& z, Jobs jobs, const Operator& shrink) {
  decltype(to_matrix(z)) shrunk;
  call_released(jobs, [&] { shrunk = shrink(to_matrix(z)); });
  return to_numpy(std::move(shrunk));
}

/// Adds the overloads for one field. `noconvert` keeps a complex array from matching the real ones.
template <typename Input, Field kField>
void bind_field(nb::module_& module) {
  module.def("pcp", solve<Input, kField>, "x"_a.noconvert(), "options"_a, "auto_noise"_a,
             "weights"_a.none(), "observed"_a.none(), "callback"_a.none(), "jobs"_a.none());
  module.def(
      "shrink_entries",
      [](const Input& z, double tau, Jobs jobs) {
        return apply_operator(z, jobs, [&](const auto& m) { return shrink_entries(m, tau); });
      },
      "z"_a.noconvert(), "tau"_a, "jobs"_a.none());
  module.def(
      "shrink_singular_values",
      [](const Input& z, double tau, Decomposition decomposition, Jobs jobs) {
        return apply_operator(
            z, jobs, [&](const auto& m) { return shrink_singular_values(m, tau, decomposition); });
      },
      "z"_a.noconvert(), "tau"_a, "decomposition"_a, "jobs"_a.none());
}

}  // namespace

void bind_solver(nb::module_& module) {
  bind_enum<Profile>(module, "Profile");
  bind_enum<UpdateOrder>(module, "UpdateOrder");
  bind_enum<Decomposition>(module, "Decomposition");
  bind_enum<Precision>(module, "Precision");

  nb::class_<PcpOptions>(module, "PcpOptions")
      .def(nb::init<>())
      .def_rw("k", &PcpOptions::k)
      .def_rw("lam", &PcpOptions::lambda)
      .def_rw("mu0_scale", &PcpOptions::mu0_scale)
      .def_rw("mu0", &PcpOptions::mu0)
      .def_rw("rho", &PcpOptions::rho)
      .def_rw("tolerance", &PcpOptions::tolerance)
      .def_rw("max_iterations", &PcpOptions::max_iterations)
      .def_rw("order", &PcpOptions::order)
      .def_rw("decomposition", &PcpOptions::decomposition)
      .def_rw("precision", &PcpOptions::precision)
      .def_rw("extrapolate", &PcpOptions::extrapolate)
      .def_rw("gap", &PcpOptions::gap)
      .def_rw("noise", &PcpOptions::noise);
  module.attr("LARGE_GAP") = kLargeGap;
  module.attr("SINGLE_TOLERANCE") = kSinglePrecisionTolerance;
  module.def("profile_options", profile_options, "profile"_a);
  module.def("precision_for", precision_for, "entries"_a);

  bind_field<Array<double, 2>, Field::real>(module);
  bind_field<Array<std::complex<double>, 2>, Field::complex>(module);
  bind_field<Array<double, 3>, Field::quaternion>(module);
}

}  // namespace qpcp::python
