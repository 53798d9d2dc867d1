#include "runner/config/options.hpp"

#include <stdexcept>

#include "qpcp/solver/spellings.hpp"

namespace qpcp {
namespace {

void object_to(std::string breach, std::vector<std::string>* tolerated) {
  if (tolerated == nullptr) {
    throw std::invalid_argument(breach);
  }
  tolerated->push_back(std::move(breach));
}

void check_k(std::optional<double> k, Caller caller, std::vector<std::string>* tolerated) {
  if (k && !(*k >= kLeastK && *k <= kGreatestK)) {
    object_to(fmt::format("{} is {}, but must be a number from {} to {}", spelled(caller, "k"), *k,
                          kLeastK, kGreatestK),
              tolerated);
  }
}

/// The first of the options that was given, as the user spells it; empty if none was.
std::string first_given(Caller caller,
                        std::initializer_list<std::pair<const char*, bool>> options) {
  const auto* given = std::ranges::find(options, true, &std::pair<const char*, bool>::second);
  return given == options.end() ? "" : spelled(caller, given->first);
}

/// The options that the request changes.
PcpOptions starting_options(const SolveRequest& request, Caller caller) {
  const std::optional<Profile> profile = request.profile;
  const std::string for_optimum = first_given(
      caller,
      {{"gap", request.gap.has_value()}, {"noise", request.noise || request.estimates_noise}});
  const std::string for_paper =
      request.precision == Precision::single
          ? spelled(caller, "precision", name_of(Precision::single))
          : first_given(caller, {{"rho", request.rho.has_value()},
                                 {"mu0", request.mu0.has_value()},
                                 {"mu0_scale", request.mu0_scale.has_value()},
                                 {"order", request.order.has_value()},
                                 {"extrapolate", request.extrapolate == true}});
  const bool papers_profile = profile && profile != Profile::optimal;
  if (papers_profile ? !for_optimum.empty()
                     : !for_paper.empty() && (profile || !for_optimum.empty())) {
    throw std::invalid_argument(fmt::format(
        "{} is only for {}: the profile optimal and its options do not go with the paper's loop",
        papers_profile ? for_optimum : for_paper,
        papers_profile ? "the profile optimal" : "the profiles exact and fast"));
  }
  return profile || for_paper.empty() ? profile_options(profile.value_or(Profile::optimal))
                                      : PcpOptions{};
}

template <typename Value, typename Target>
void lay_option(const std::optional<Value>& given, Target& option) {
  if (given) {
    option = *given;
  }
}

}  // namespace

PcpOptions resolve_solve(const SolveRequest& request, Caller caller,
                         std::optional<std::size_t> entries, std::vector<std::string>* tolerated) {
  check_k(request.k, caller, tolerated);
  if ((request.k || request.chooses_k) && request.lambda) {
    object_to(fmt::format("{} excludes {}, since it sets λ itself", spelled(caller, "lambda"),
                          spelled(caller, "k")),
              request.chooses_k ? nullptr : tolerated);
  }
  PcpOptions options = starting_options(request, caller);
  if (entries && request.profile.value_or(Profile::optimal) == Profile::optimal) {
    options.precision = precision_for(*entries);
  }
  lay_option(request.precision, options.precision);
  if (options.precision == Precision::single) {
    options.tolerance = std::max(options.tolerance, kSinglePrecisionTolerance);
  }
  lay_option(request.k, options.k);
  lay_option(request.lambda, options.lambda);
  lay_option(request.tolerance, options.tolerance);
  lay_option(request.max_iterations, options.max_iterations);
  lay_option(request.decomposition, options.decomposition);
  lay_option(request.gap, options.gap);
  lay_option(request.noise, options.noise);
  lay_option(request.rho, options.rho);
  lay_option(request.mu0, options.mu0);
  lay_option(request.mu0_scale, options.mu0_scale);
  lay_option(request.order, options.order);
  lay_option(request.extrapolate, options.extrapolate);
  try {
    validate(options);
  } catch (const std::invalid_argument& error) {  // Its message starts with the option's name.
    throw std::invalid_argument(caller == Caller::config ? spelled(caller, error.what())
                                                         : error.what());
  }
  return options;
}

void check_song_request(const Method& method, const SongRequest& request, Caller caller,
                        std::vector<std::string>* tolerated) {
  check_k(request.k, caller, tolerated);
  if ((request.k || request.recipe || request.profile) && !takes_pcp_options(method)) {
    object_to(fmt::format("{}, {} and {} are for PCP, and not for {}", spelled(caller, "k"),
                          spelled(caller, "refine"), spelled(caller, "profile"), method.name),
              tolerated);
  }
}

}  // namespace qpcp
