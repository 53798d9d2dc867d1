# One binary holds the unit tests, which lie beside the code and are added by qpcp_library.
add_executable(qpcp_tests support.cpp)
qpcp_configure(qpcp_tests)
target_link_libraries(qpcp_tests PRIVATE fmt::fmt GTest::gmock_main PkgConfig::qpcp_sndfile)
qpcp_glue(qpcp_tests)
qpcp_share_headers(qpcp_tests)
set_target_properties(qpcp_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 10)

include(GoogleTest)
gtest_discover_tests(qpcp_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

if(QPCP_BUILD_HARNESS)
  # The scripts build this, with the path of libFuzzer's archive in QPCP_LIBFUZZER.
  add_executable(qpcp_fuzz EXCLUDE_FROM_ALL fuzz/mutator.cpp fuzz/parsers.cpp)
  qpcp_configure(qpcp_fuzz)
  qpcp_share_headers(qpcp_fuzz)
  target_link_libraries(qpcp_fuzz PRIVATE
    qpcp::pictures qpcp::runner PkgConfig::qpcp_ogg ${QPCP_LIBFUZZER})
endif()
