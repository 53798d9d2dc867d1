#include "qpcp/datasets/layouts.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <stdexcept>

#include "generated/layouts.hpp"

namespace qpcp {
namespace {

struct Enumerator {
  Layout layout;
  std::string_view name;
};

constexpr std::array<Enumerator, 7> kEnumerators{{{Layout::ikala, "ikala"},
                                                  {Layout::mir1k, "mir1k"},
                                                  {Layout::msd100, "msd100"},
                                                  {Layout::dsd100, "dsd100"},
                                                  {Layout::musdb18, "musdb18"},
                                                  {Layout::folders, "folders"},
                                                  {Layout::demo, "demo"}}};

/// A layout without an enumerator is this plus its place in the list.
constexpr std::size_t kOthers = 1000;

std::size_t place_of(std::string_view name) {
  const auto found = std::ranges::find(layouts(), name, &LayoutInfo::name);
  if (found == layouts().end()) {
    throw std::invalid_argument(fmt::format("there is no layout '{}'", name));
  }
  return found - layouts().begin();
}

}  // namespace

const std::vector<LayoutInfo>& layouts() {
  static const std::vector<LayoutInfo> all = [] {
    std::vector<LayoutInfo> list;
    for (const auto declare : generated::layouts) {
      std::ranges::copy(declare(), std::back_inserter(list));
    }
    return list;
  }();
  return all;
}

const LayoutInfo& layout_info(Layout layout) {
  const auto* const own = std::ranges::find(kEnumerators, layout, &Enumerator::layout);
  return layouts().at(own == kEnumerators.end() ? static_cast<std::size_t>(layout) - kOthers
                                                : place_of(own->name));
}

Layout layout_named(std::string_view name) {
  const auto* const own = std::ranges::find(kEnumerators, name, &Enumerator::name);
  return own == kEnumerators.end() ? static_cast<Layout>(kOthers + place_of(name)) : own->layout;
}

std::vector<Clip> list_clips(const Dataset& dataset) {
  return layout_info(dataset.layout).list(dataset);
}

std::string_view describe_layout(Layout layout) {
  return layout_info(layout).description;
}

}  // namespace qpcp
