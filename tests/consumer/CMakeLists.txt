# A project of its own that uses qpcp: installed, or fetched if QPCP_GIT_URL is set.
cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

set(FIND_OPTIONS REQUIRED CACHE STRING "For find_package, such as REQUIRED;COMPONENTS;solver")
if(QPCP_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(qpcp GIT_REPOSITORY ${QPCP_GIT_URL} GIT_TAG ${QPCP_GIT_TAG})
  FetchContent_MakeAvailable(qpcp)
else()
  find_package(qpcp 0.1 ${FIND_OPTIONS})
  if(NOT qpcp_FOUND)
    message(STATUS "Carrying on without qpcp")
    return()
  endif()
endif()

add_executable(solve solve.cpp)
target_link_libraries(solve PRIVATE qpcp::solver)

if(NOT QPCP_GIT_URL AND NOT qpcp_eval_FOUND)
  return()
endif()

# This needs more than the solver does, so it is built only when asked for.
add_executable(score EXCLUDE_FROM_ALL score.cpp)
target_link_libraries(score PRIVATE qpcp::datasets qpcp::eval)

if(NOT QPCP_GIT_URL)
  # Every installed header must compile, and every installed library link, from the package alone.
  get_target_property(include_dirs qpcp::solver INTERFACE_INCLUDE_DIRECTORIES)
  list(GET include_dirs 0 include_dir)
  file(GLOB_RECURSE headers RELATIVE ${include_dir} ${include_dir}/qpcp/*.hpp)
  list(TRANSFORM headers REPLACE "(.+)" "#include <\\1>\n")
  file(WRITE ${PROJECT_BINARY_DIR}/headers.cpp ${headers})
  target_sources(score PRIVATE ${PROJECT_BINARY_DIR}/headers.cpp)
  target_link_libraries(score PRIVATE
    "$<LINK_LIBRARY:WHOLE_ARCHIVE,qpcp::datasets,qpcp::eval,qpcp::separation,qpcp::stems>")
endif()
