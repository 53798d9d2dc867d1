# What keeps a build short; docs/platforms.md has the figures.

# For code that only directs other code. -Og compiles twice as fast as -O3, and faster than -O0.
# qpcp_glue(TARGET [file...]) leaves the named files, which have loops over samples, optimised.
function(qpcp_glue target)
  if(CMAKE_BUILD_TYPE STREQUAL Release AND NOT QPCP_SANITIZE)
    target_compile_options(${target} PRIVATE -Og
      $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)  # At that level it is often wrong.
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS -O3)
  endif()
endfunction()

# Makes the heavy headers be parsed once for all targets. A cache such as ccache would refuse that.
function(qpcp_share_headers target)
  if(NOT QPCP_BUILD_HARNESS OR NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU
      OR NOT CMAKE_BUILD_TYPE STREQUAL Release OR CMAKE_CXX_COMPILER_LAUNCHER)
    return()
  endif()
  # GCC parses them again for a target that differs in certain options, so these are made the same.
  set(options -fPIC)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    list(APPEND options -munroll-only-small-loops)
  endif()
  if(NOT TARGET qpcp_headers)
    file(CONFIGURE OUTPUT headers.cpp CONTENT "")
    add_library(qpcp_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/headers.cpp)
    qpcp_configure(qpcp_headers)
    target_compile_options(qpcp_headers PRIVATE ${options})
    target_link_libraries(qpcp_headers PRIVATE
      fmt::fmt nlohmann_json::nlohmann_json PkgConfig::qpcp_armadillo)
    target_precompile_headers(qpcp_headers PRIVATE
      <armadillo> <filesystem> <fmt/format.h> <nlohmann/json.hpp> <set> <span> <variant>)
  endif()
  target_compile_options(${target} PRIVATE ${options})
  target_precompile_headers(${target} REUSE_FROM qpcp_headers)
  set_target_properties(${target} PROPERTIES PCH_WARN_INVALID OFF)
endfunction()
