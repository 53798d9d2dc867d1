qpcp_library(pictures
  SOURCES exif.cpp file_kind.cpp footage.cpp footage_array.cpp frame_folder.cpp jpeg.cpp
    overview.cpp picture.cpp picture_file.cpp png.cpp video.cpp
  PUBLIC qpcp::matrices
  PRIVATE fmt::fmt PkgConfig::qpcp_libexif PkgConfig::qpcp_libturbojpeg PNG::PNG)
qpcp_glue(qpcp_pictures picture.cpp)
