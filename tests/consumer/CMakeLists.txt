# A project of its own that uses qpcp: installed, or fetched if QPCP_GIT_URL is set.
cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

if(QPCP_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(qpcp GIT_REPOSITORY ${QPCP_GIT_URL} GIT_TAG ${QPCP_GIT_TAG})
  FetchContent_MakeAvailable(qpcp)
else()
  find_package(qpcp 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE qpcp::solver)

if(NOT QPCP_GIT_URL)
  # Every installed header must compile, and every installed library link, from the package alone.
  get_target_property(include_dirs qpcp::solver INTERFACE_INCLUDE_DIRECTORIES)
  list(GET include_dirs 0 include_dir)
  file(GLOB_RECURSE headers RELATIVE ${include_dir} ${include_dir}/qpcp/*.hpp)
  list(TRANSFORM headers REPLACE "(.+)" "#include <\\1>\n")
  file(WRITE ${PROJECT_BINARY_DIR}/headers.cpp ${headers})
  target_sources(consumer PRIVATE ${PROJECT_BINARY_DIR}/headers.cpp)
  target_link_libraries(consumer PRIVATE
    "$<LINK_LIBRARY:WHOLE_ARCHIVE,qpcp::datasets,qpcp::eval,qpcp::separation>")
endif()
