#include "separation/internal/step_plan.hpp"

namespace qpcp::internal {

Plan::Plan(const Recipe& recipe) : computed{Product::estimate} {
  std::set<Product> given;
  for (const Stage& stage : internal::stages()) {
    if (recipe.stages.contains(stage.name)) {
      stages.push_back(&stage);
      computed.insert(stage.needs.begin(), stage.needs.end());
      given.insert(stage.gives.begin(), stage.gives.end());
    }
  }
  std::erase_if(computed, [&](Product product) { return given.contains(product); });
  std::for_each(providers().rbegin(), providers().rend(), [&](const Stage& provider) {
    if (computed.contains(*provider.gives.begin())) {
      stages.insert(stages.begin(), &provider);
      computed.insert(provider.needs.begin(), provider.needs.end());
    }
  });
  std::multimap<Point, Step> all;
  for (const Stage* stage : stages) {
    for (Step& step : stage->steps(stage->name.empty() ? 0 : recipe.stages.at(stage->name))) {
      all.emplace(step.point, std::move(step));
    }
  }
  const auto add = [&](std::vector<Step>& list, std::initializer_list<Point> points) {
    for (const Point point : points) {
      const auto [first, end] = all.equal_range(point);
      std::transform(first, end, std::back_inserter(list), [](auto& s) { return s.second; });
    }
  };
  add(steps, {Point::start, Point::fit, Point::odds, Point::mask});
  if (all.contains(Point::solve) || all.contains(Point::refit)) {  // They start from that mask.
    add(steps, {Point::solve, Point::refit, Point::odds, Point::mask});
  }
  add(steps, {Point::admit, Point::weights, Point::apply, Point::gain});
  add(stereo_steps, {Point::stereo});
}

double Plan::memory(const Sizes& sizes) const {
  StageMemory all;
  for (const Stage* stage : stages) {
    const auto [held, peak] = stage->memory(sizes);
    all = {all.held + held, std::max(all.peak, peak)};
  }
  return all.held + all.peak;
}

}  // namespace qpcp::internal
