cmake_minimum_required(VERSION 3.22)
project(qpcp
  VERSION 0.2.0
  DESCRIPTION "Singing-voice separation by real, complex and quaternionic principal component pursuit"
  LANGUAGES CXX)

option(QPCP_BUILD_HARNESS "Build the runner and the qpcp command, beyond the libraries" ${PROJECT_IS_TOP_LEVEL})
option(QPCP_BUILD_PYTHON "Build the Python package, and the harness that it wraps" OFF)
option(QPCP_BUILD_TESTS "Build the tests" OFF)
option(QPCP_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(QPCP_INSTALL "Define install rules and the Debian package" ${PROJECT_IS_TOP_LEVEL})
option(QPCP_WERROR "Treat warnings as errors" OFF)
option(QPCP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(QPCP_UNITY "Compile each target as one unit, which parses its heavy headers once" ON)
option(QPCP_PLAIN_POSIX "Use nothing that is particular to Linux, as on any other system" OFF)

if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  set(QPCP_PLAIN_POSIX ON)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/CompileTime.cmake)
include(cmake/Components.cmake)
include(cmake/Registry.cmake)
include(cmake/Targets.cmake)

if(QPCP_BUILD_PYTHON)
  set(QPCP_BUILD_HARNESS ON)
endif()

qpcp_find_dependencies(${QPCP_DEPENDENCY_TARGETS})
# The libraries alone make do with what there is; everything else needs all of them.
if(QPCP_BUILD_HARNESS OR QPCP_BUILD_TESTS OR QPCP_BUILD_BENCHMARKS)
  qpcp_debian_packages(missing MISSING ${QPCP_DEPENDENCY_TARGETS})
  if(missing)
    qpcp_install_advice(advice qpcp ${missing})
    message(FATAL_ERROR "${advice}")
  endif()
endif()

if(QPCP_BUILD_TESTS)
  find_package(GTest REQUIRED)
  enable_testing()
  add_subdirectory(tests)
endif()

if(QPCP_BUILD_BENCHMARKS)
  include(cmake/Benchmarks.cmake)
endif()

foreach(folder base/compute base/io base/audio solver separation datasets/stems datasets eval eval/tables)
  add_subdirectory(${folder})
endforeach()
qpcp_select_components(components)

if(QPCP_BUILD_HARNESS)
  foreach(folder datasets/matrices datasets/pictures eval/scoring eval/report runner/methods runner cli)
    add_subdirectory(${folder})
  endforeach()
endif()

if(QPCP_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(QPCP_INSTALL)
  include(cmake/Install.cmake)
endif()
