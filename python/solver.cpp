#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include "python/arrays.hpp"
#include "python/calls.hpp"
#include "qpcp/solver/colour.hpp"
#include "qpcp/solver/proximal.hpp"
#include "runner/config/options.hpp"
#include "runner/methods/solve_doubts.hpp"
#include "separation/foreground.hpp"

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
  fields["k"] = summary.k;
  nb::dict search;
  for (const auto& [k, error] : summary.k_search) {
    search[nb::float_(k)] = error;
  }
  fields["k_search"] = search;
  fields["refitted"] = summary.refit.has_value();
  fields["huge_entry"] = nb::none();
  if (const auto& huge = summary.huge_entry) {
    fields["huge_entry"] = nb::make_tuple(huge->row, huge->col, huge->modulus, huge->separated);
  }
  return fields;
}

/// Each warning with its kind: "options", "convergence" or "data".
nb::list warnings_of(const std::vector<std::string>& breaches, const PcpSummary& summary,
                     const PcpOptions& options, const EntryName& entry_name) {
  using Cause = SolveDoubt::Cause;
  nb::list warnings;
  for (const std::string& breach : breaches) {
    warnings.append(nb::make_tuple("options", breach));
  }
  for (const auto& [cause, text] : doubts_about(summary, options, Caller::python, entry_name)) {
    if (cause != Cause::outlier) {  // The summary tells of it.
      const char* kind = cause == Cause::unsolved ? "convergence" : "data";
      warnings.append(nb::make_tuple(cause == Cause::limit ? "limit" : kind, text));
    }
  }
  return warnings;
}

template <typename Input, Field kField>
nb::tuple solve(const Input& x, const SolveRequest& request, Colour colour,
                const std::optional<Array<double, 2>>& weights,
                const std::optional<Array<std::uint8_t, 2>>& observed, nb::handle callback,
                const EntryName& entry_name, Jobs jobs) {
  std::vector<std::string> breaches;
  PcpOptions options = resolve_solve(request, Caller::python, x.shape(0) * x.shape(1), &breaches);
  require_memory("x",
                 pcp_memory(x.shape(0), x.shape(1), kField, colour, options, weights || observed));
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
    result = decompose(
        to_matrix(x), colour, options,
        {request.estimates_noise, request.chooses_k, request.refits, [](std::string_view /*step*/) {
           const nb::gil_scoped_acquire acquire;
           check_signals();
         }});
  });
  nb::list warnings = warnings_of(breaches, result.summary, options, entry_name);
  if (std::min(x.shape(0), x.shape(1)) == 1) {
    warnings.append(
        nb::make_tuple("data", "x " + about_one_series(x.shape(0) * x.shape(1), Caller::python)));
  }
  return nb::make_tuple(to_numpy(std::move(result.low_rank)), to_numpy(std::move(result.sparse)),
                        to_dict(result.summary), warnings);
}

template <typename Input, typename Operator>
nb::object apply_operator(const Input& z, Jobs jobs, const Operator& shrink) {
  decltype(to_matrix(z)) shrunk;
  call_released(jobs, [&] { shrunk = shrink(to_matrix(z)); });
  return to_numpy(std::move(shrunk));
}

/// `moduli` has a column for each frame, whose pixels come in lines of `width`. So has the mask.
nb::tuple foreground_of(const Array<double, 2>& moduli, std::size_t width,
                        std::optional<double> threshold, Jobs jobs) {
  Foreground found;
  call_released(jobs, [&] {
    found = find_foreground(
        arma::cube(to_matrix(moduli).memptr(), width, moduli.shape(0) / width, moduli.shape(1)),
        threshold);
  });
  return nb::make_tuple(nb::bytes(found.mask.memptr(), found.mask.n_elem), found.threshold);
}

/// Adds the overloads for one field. `noconvert` keeps a complex array from matching the real ones.
template <typename Input, Field kField>
void bind_field(nb::module_& module) {
  module.def("pcp", solve<Input, kField>, "x"_a.noconvert(), "request"_a, "colour"_a,
             "weights"_a.none(), "observed"_a.none(), "callback"_a.none(), "entry_name"_a,
             "jobs"_a.none());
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
  bind_enum<Colour>(module, "Colour");

  nb::class_<SolveRequest>(module, "SolveRequest")
      .def(nb::init<>())
      .def_rw("profile", &SolveRequest::profile)
      .def_rw("k", &SolveRequest::k)
      .def_rw("lam", &SolveRequest::lambda)
      .def_rw("mu0_scale", &SolveRequest::mu0_scale)
      .def_rw("mu0", &SolveRequest::mu0)
      .def_rw("rho", &SolveRequest::rho)
      .def_rw("tolerance", &SolveRequest::tolerance)
      .def_rw("max_iterations", &SolveRequest::max_iterations)
      .def_rw("order", &SolveRequest::order)
      .def_rw("decomposition", &SolveRequest::decomposition)
      .def_rw("precision", &SolveRequest::precision)
      .def_rw("extrapolate", &SolveRequest::extrapolate)
      .def_rw("gap", &SolveRequest::gap)
      .def_rw("noise", &SolveRequest::noise)
      .def_rw("auto_k", &SolveRequest::chooses_k)
      .def_rw("auto_noise", &SolveRequest::estimates_noise)
      .def_rw("refit", &SolveRequest::refits);

  bind_field<Array<double, 2>, Field::real>(module);
  bind_field<Array<std::complex<double>, 2>, Field::complex>(module);
  bind_field<Array<double, 3>, Field::quaternion>(module);
  module.def("foreground", foreground_of, "moduli"_a, "width"_a, "threshold"_a.none(),
             "jobs"_a.none());
}

}  // namespace qpcp::python
