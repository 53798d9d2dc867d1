# qpcp_registry(TARGET TYPE KIND FOLDER name...)
# Compiles each FOLDER/name.cpp into TARGET, and lists the functions `std::vector<TYPE> name_KIND()`
# that they define as qpcp::generated::KIND, in "generated/KIND.hpp". A TYPE such as
# internal::Stage puts all of these in that namespace.
function(qpcp_registry target type kind folder)
  string(REGEX MATCH "^(.*)::(.*)$" qualified "qpcp::${type}")
  set(namespace ${CMAKE_MATCH_1})
  set(type ${CMAKE_MATCH_2})
  foreach(name IN LISTS ARGN)
    target_sources(${target} PRIVATE ${folder}/${name}.cpp)
    string(APPEND declarations "std::vector<${type}> ${name}_${kind}();\n")
    string(APPEND functions "${name}_${kind}, ")
  endforeach()
  file(CONFIGURE OUTPUT ${QPCP_GENERATED_DIR}/${kind}.hpp @ONLY CONTENT [[
#pragma once

#include <vector>

namespace @namespace@ {

struct @type@;
@declarations@
namespace generated {
inline constexpr auto @kind@ = {@functions@};
}

}  // namespace @namespace@
]])
endfunction()
