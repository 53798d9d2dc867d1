qpcp_embed(${PROJECT_SOURCE_DIR}/configs/demo.json kDemoConfig demo_config)

add_executable(qpcp_cli
  compare_command.cpp console.cpp decompose_command.cpp decompose_output.cpp decompose_report.cpp
  eval_command.cpp main.cpp repeat_command.cpp report_command.cpp run_command.cpp running.cpp
  separate_command.cpp)
qpcp_configure(qpcp_cli)
target_link_libraries(qpcp_cli PRIVATE qpcp::pictures qpcp::runner qpcp::scoring CLI11::CLI11)
qpcp_glue(qpcp_cli)
qpcp_share_headers(qpcp_cli)
set_target_properties(qpcp_cli PROPERTIES OUTPUT_NAME qpcp RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(QPCP_INSTALL)
  install(TARGETS qpcp_cli)
endif()
