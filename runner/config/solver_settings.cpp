#include "runner/config/solver_settings.hpp"

#include <functional>
#include <limits>

#include "qpcp/io/error.hpp"
#include "runner/config/names.hpp"
#include "runner/config/options.hpp"
#include "runner/methods/setting.hpp"

namespace qpcp {
namespace {

constexpr Profile kDefaultProfile = Profile::exact;

template <typename Value>
Value value_of(const Value& value) {
  return value;
}

double value_of(const std::optional<double>& value) {
  return value.value();
}

/// The loops that a key is for.
enum class Loops { both, paper, optimal };

/// A key, bound to its members of the request and of the options.
struct SolverKey {
  template <typename Given, typename Value>
  SolverKey(std::string key, std::optional<Given> SolveRequest::*given, Value PcpOptions::*member,
            Json values, std::string description, Loops for_loops = Loops::both)
      : name(std::move(key)),
        loops(for_loops),
        schema(std::move(values)),
        read([given](const Json& value, SolveRequest& request) {
          request.*given = value.get<Given>();
        }),
        write([member](const PcpOptions& options) { return Json(value_of(options.*member)); }) {
    schema["description"] = std::move(description);
  }

  [[nodiscard]] bool applies_to(const PcpOptions& options) const {
    return loops != (options.gap ? Loops::paper : Loops::optimal);
  }

  std::string name;
  Loops loops;
  Json schema;
  std::function<void(const Json&, SolveRequest&)> read;
  std::function<Json(const PcpOptions&)> write;
};

const std::vector<SolverKey>& solver_keys() {
  static const std::vector<SolverKey> keys{
      {"tolerance", &SolveRequest::tolerance, &PcpOptions::tolerance, any_number(kToleranceRange),
       "On the relative residual."},
      {"precision", &SolveRequest::precision, &PcpOptions::precision,
       any_name_of(names_of<Precision>()), "The arithmetic."},
      {"extrapolate", &SolveRequest::extrapolate, &PcpOptions::extrapolate, any_boolean(),
       "On convergence, add the estimated remaining steps to the sparse part.", Loops::paper},
      {"decomposition", &SolveRequest::decomposition, &PcpOptions::decomposition,
       any_name_of(names_of<Decomposition>()), "How singular values are found."},
      {"rho", &SolveRequest::rho, &PcpOptions::rho, any_number(kRhoRange),
       "The penalty's growth each round.", Loops::paper},
      {"mu0_scale", &SolveRequest::mu0_scale, &PcpOptions::mu0_scale, any_number(kPositiveRange),
       "The first penalty times the spectral norm of X.", Loops::paper},
      {"max_iterations", &SolveRequest::max_iterations, &PcpOptions::max_iterations,
       any_whole_number(static_cast<long>(kIterationsRange.low), std::numeric_limits<int>::max()),
       "Reaching it gives a warning, or under the profile optimal a failure."},
      {"gap", &SolveRequest::gap, &PcpOptions::gap, any_number(kGapRange),
       "For the profile optimal: the relative duality gap to reach.", Loops::optimal}};
  return keys;
}

}  // namespace

Json solver_schema() {
  Json schema = object_schema({{"profile", "Gives every setting that is left out.",
                                any_name_of(names_of<Profile>()), kDefaultProfile}});
  for (const SolverKey& key : solver_keys()) {
    schema["properties"][key.name] = key.schema;
  }
  return schema;
}

PcpOptions read_solver(const Json& section) {
  SolveRequest request{.profile = section.value("profile", kDefaultProfile)};
  for (const SolverKey& key : solver_keys()) {
    if (section.contains(key.name)) {
      key.read(section[key.name], request);
    }
  }
  try {
    return resolve_solve(request, Caller::config, std::nullopt);
  } catch (const std::invalid_argument& error) {
    throw InputError(error.what());
  }
}

Json solver_json(const PcpOptions& options) {
  Json section;
  for (const SolverKey& key : solver_keys()) {
    if (key.applies_to(options)) {
      section[key.name] = key.write(options);
    }
  }
  return section;
}

Json with_profile_named(Json section) {
  const Json usual = solver_json(profile_options(kDefaultProfile));
  for (const Profile profile : {Profile::fast, Profile::optimal}) {
    Json marks = solver_json(profile_options(profile));
    for (const auto& [key, value] : usual.items()) {
      if (marks.value(key, value) == value) {
        marks.erase(key);
      }
    }
    const auto shows = [&](const auto& mark) {
      return section.value(mark.key(), Json()) == mark.value();
    };
    if (std::all_of(marks.items().begin(), marks.items().end(), shows)) {
      for (const auto& mark : marks.items()) {
        section.erase(mark.key());
      }
      section["profile"] = profile;
    }
  }
  section.emplace("profile", section.contains("gap") ? Profile::optimal : kDefaultProfile);
  return section;
}

}  // namespace qpcp
