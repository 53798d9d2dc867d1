#include "runner/methods/method.hpp"

#include <algorithm>
#include <memory>

#include "generated/methods.hpp"

namespace qpcp {

namespace {

Renderer hand_over(Estimates estimates) {
  return [held = std::make_shared<Estimates>(std::move(estimates))](const Recipe&) {
    return std::move(*held);
  };
}

}  // namespace

Renderer finished(SourcePair estimates) {
  return hand_over(std::move(estimates));
}

Renderer finished(std::vector<SourceGroup> estimates) {
  return hand_over(std::move(estimates));
}

bool Method::follows(const Json& entry, const std::string& section) const {
  const Json asked = entry.is_object() ? entry.value("asks", Json::array()) : Json::array();
  return uses == Uses::solver || (uses == Uses::stft && section == "stft") ||
         (uses == Uses::solver_alone && (section == "solver" || section == "k")) ||
         std::count(asked.begin(), asked.end(), section) > 0;
}

const std::vector<Method>& methods() {
  static const std::vector<Method> all = [] {
    std::vector<Method> list;
    for (const auto declare : generated::methods) {
      std::ranges::move(declare(), std::back_inserter(list));
    }
    return list;
  }();
  return all;
}

const Method* method_for(const Json& entry) {
  const Json name = entry.is_object() ? entry.value("name", Json()) : entry;
  const Method* named = nullptr;
  for (const Method& method : methods()) {
    if (!method.named_by_user()) {
      named = name == method.name ? &method : named;
    } else if (entry.contains(method.name)) {
      return &method;
    }
  }
  return named;
}

}  // namespace qpcp
