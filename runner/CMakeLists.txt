qpcp_embed(${CMAKE_CURRENT_SOURCE_DIR}/config_keys.json kConfigKeys config_keys)
configure_file(build_info.hpp.in ${QPCP_INCLUDE_DIR}/qpcp/generated/build_info.hpp @ONLY)

set(commit_header ${QPCP_INCLUDE_DIR}/qpcp/generated/commit.hpp)
add_custom_target(qpcp_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DOUTPUT=${commit_header}
    -P ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake
  BYPRODUCTS ${commit_header}
  COMMENT "Reading the commit"
  VERBATIM)

qpcp_library(runner
  SOURCES cautions.cpp clip_job.cpp clip_scorer.cpp clip_scores.cpp config.cpp experiment.cpp
    inputs.cpp level.cpp manifest.cpp messages.cpp outputs.cpp own_folder.cpp plan.cpp preview_files.cpp protocol.cpp
    provenance.cpp record.cpp results.cpp run.cpp saved_scores.cpp schema.cpp schema_check.cpp
    solver_settings.cpp variants.cpp
  PUBLIC qpcp::methods qpcp::report
  TESTS config_test.cpp run_test.cpp)
qpcp_glue(qpcp_runner)
add_dependencies(qpcp_runner qpcp_commit)
# So that a new commit recompiles this file alone.
set_source_files_properties(provenance.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
