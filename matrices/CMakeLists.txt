qpcp_library(matrices
  SOURCES array_file.cpp csv_file.cpp layout.cpp mat5_check.cpp mat_file.cpp mat_hdf5.cpp
    mat_matio.cpp matrix.cpp npy_file.cpp problem.cpp sheet.cpp sheet_number.cpp sheet_region.cpp
  PUBLIC qpcp::io qpcp::solver
  PRIVATE qpcp::tables fmt::fmt PkgConfig::qpcp_hdf5 PkgConfig::qpcp_matio PkgConfig::qpcp_zlib
    Plain::qpcp_csv
  TESTS sheet_number_test.cpp)
