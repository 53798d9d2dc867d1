qpcp_embed(${CMAKE_CURRENT_SOURCE_DIR}/guard.sh kGuardScript guard_script)

qpcp_library(io INSTALL
  SOURCES digest.cpp element.cpp ffmpeg.cpp files.cpp folder_lock.cpp guard.cpp json.cpp npy.cpp
    number.cpp process.cpp spawn.cpp text.cpp
  PUBLIC nlohmann_json::nlohmann_json
  PRIVATE fmt::fmt Iconv::Iconv OpenSSL::Crypto PkgConfig::qpcp_libutf8proc
  TESTS files_test.cpp npy_test.cpp number_test.cpp text_test.cpp)
