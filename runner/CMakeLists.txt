qpcp_embed(${PROJECT_SOURCE_DIR}/schema/config.schema.json kConfigSchema config_schema)
configure_file(build_info.hpp.in ${QPCP_INCLUDE_DIR}/qpcp/generated/build_info.hpp @ONLY)

set(commit_header ${QPCP_INCLUDE_DIR}/qpcp/generated/commit.hpp)
add_custom_target(qpcp_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DOUTPUT=${commit_header}
    -P ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake
  BYPRODUCTS ${commit_header}
  COMMENT "Reading the commit"
  VERBATIM)

qpcp_library(runner
  SOURCES clip_job.cpp clip_scorer.cpp config.cpp experiment.cpp level.cpp manifest.cpp outputs.cpp
    plan.cpp preview_files.cpp provenance.cpp record.cpp results.cpp run.cpp schema.cpp
  PUBLIC qpcp::datasets qpcp::eval qpcp::report qpcp::separation fmt::fmt
  TESTS config_test.cpp run_test.cpp)
add_dependencies(qpcp_runner qpcp_commit)
# So that a new commit recompiles this file alone.
set_source_files_properties(provenance.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
