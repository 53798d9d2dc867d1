qpcp_library(matrices
  SOURCES array_file.cpp child_process.cpp csv_file.cpp layout.cpp mat4.cpp mat5.cpp mat73.cpp
    mat_file.cpp mat_stream.cpp mat_writer.cpp mat_sparse.cpp matrix.cpp npy_file.cpp odd_line.cpp
    problem.cpp sheet.cpp sheet_number.cpp sheet_region.cpp
  PUBLIC qpcp::io qpcp::solver
  PRIVATE fmt::fmt PkgConfig::qpcp_hdf5 PkgConfig::qpcp_matio PkgConfig::qpcp_zlib
    Plain::qpcp_csv
  TESTS child_process_test.cpp sheet_number_test.cpp)
