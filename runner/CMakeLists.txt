qpcp_embed(${CMAKE_CURRENT_SOURCE_DIR}/config/config_keys.json kConfigKeys config_keys)
configure_file(store/build_info.hpp.in ${QPCP_GENERATED_DIR}/build_info.hpp @ONLY)

set(commit_header ${QPCP_GENERATED_DIR}/commit.hpp)
add_custom_target(qpcp_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DOUTPUT=${commit_header}
    -P ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake
  BYPRODUCTS ${commit_header}
  COMMENT "Reading the commit"
  VERBATIM)

qpcp_library(runner
  SOURCES config/config.cpp config/experiment.cpp config/grid.cpp config/options.cpp
    config/protocol.cpp config/schema.cpp config/schema_check.cpp config/solver_settings.cpp
    config/variants.cpp
    schedule/batch.cpp schedule/clip_job.cpp schedule/clip_scores.cpp schedule/inputs.cpp
    schedule/repeat.cpp schedule/run.cpp schedule/saved_scores.cpp schedule/task_plan.cpp
    schedule/timing.cpp schedule/tuning.cpp
    store/cautions.cpp store/manifest.cpp store/messages.cpp store/outputs.cpp store/own_folder.cpp
    store/plot_files.cpp store/preview_files.cpp store/provenance.cpp store/record.cpp
    store/results.cpp store/stored_scores.cpp store/time_files.cpp
  PUBLIC qpcp::methods qpcp::report qpcp::scoring
  PRIVATE Plain::qpcp_csv
  TESTS config/config_test.cpp schedule/run_test.cpp)
qpcp_glue(qpcp_runner)
add_dependencies(qpcp_runner qpcp_commit)
# So that a new commit recompiles this file alone.
set_source_files_properties(store/provenance.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
