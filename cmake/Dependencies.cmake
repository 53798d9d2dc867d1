# Finds what the libraries link, and names the Debian packages of what is missing.
# The installed package includes this file too.

# Each row is an imported target, its Debian package, and the arguments of its find_package.
# Instead, PkgConfig::qpcp_NAME is found by pkg-config, and Plain::qpcp_NAME by libNAME and NAME.h.
set(QPCP_DEPENDENCIES
  "Boost::headers libboost-math-dev Boost CONFIG"
  "CLI11::CLI11 libcli11-dev CLI11"
  "fmt::fmt libfmt-dev fmt"
  "Iconv::Iconv libc6-dev Iconv"
  "nlohmann_json::nlohmann_json nlohmann-json3-dev nlohmann_json 3.9"
  "OpenSSL::Crypto libssl-dev OpenSSL COMPONENTS Crypto"
  "PNG::PNG libpng-dev PNG"
  "TBB::tbb libtbb-dev TBB"
  "PkgConfig::qpcp_armadillo libarmadillo-dev"
  "PkgConfig::qpcp_fftw3 libfftw3-dev"
  "PkgConfig::qpcp_hdf5 libhdf5-dev"
  "PkgConfig::qpcp_lapacke liblapacke-dev"
  "PkgConfig::qpcp_libexif libexif-dev"
  "PkgConfig::qpcp_libmpg123 libmpg123-dev"
  "PkgConfig::qpcp_libturbojpeg libturbojpeg0-dev"
  "PkgConfig::qpcp_libutf8proc libutf8proc-dev"
  "PkgConfig::qpcp_matio libmatio-dev"
  "PkgConfig::qpcp_ogg libogg-dev"
  "PkgConfig::qpcp_openblas libopenblas-dev"
  "PkgConfig::qpcp_sndfile libsndfile1-dev"
  "PkgConfig::qpcp_soxr libsoxr-dev"
  "PkgConfig::qpcp_zlib zlib1g-dev"
  "Plain::qpcp_csv libcsv-dev")
list(TRANSFORM QPCP_DEPENDENCIES REPLACE " .*" "" OUTPUT_VARIABLE QPCP_DEPENDENCY_TARGETS)

# Sets `out` to the row of an imported target, as a list.
function(qpcp_dependency_row out target)
  list(FIND QPCP_DEPENDENCY_TARGETS ${target} index)
  list(GET QPCP_DEPENDENCIES ${index} row)
  string(REPLACE " " ";" row "${row}")
  set(${out} ${row} PARENT_SCOPE)
endfunction()

function(qpcp_find_plain_library name)
  find_library(qpcp_${name}_LIBRARY ${name})
  find_path(qpcp_${name}_INCLUDE_DIR ${name}.h)
  if(qpcp_${name}_LIBRARY AND qpcp_${name}_INCLUDE_DIR AND NOT TARGET Plain::qpcp_${name})
    add_library(Plain::qpcp_${name} UNKNOWN IMPORTED)
    set_target_properties(Plain::qpcp_${name} PROPERTIES IMPORTED_LOCATION ${qpcp_${name}_LIBRARY}
      INTERFACE_INCLUDE_DIRECTORIES ${qpcp_${name}_INCLUDE_DIR})
  endif()
endfunction()

# qpcp_find_dependencies(TARGET...) defines those of the imported targets that it can.
# It is a macro so that the caller sees their versions.
macro(qpcp_find_dependencies)
  find_package(PkgConfig QUIET)
  foreach(qpcp_target ${ARGN})
    if(qpcp_target MATCHES "^Plain::qpcp_(.*)")
      qpcp_find_plain_library(${CMAKE_MATCH_1})
    elseif(NOT qpcp_target MATCHES "^PkgConfig::qpcp_(.*)")
      qpcp_dependency_row(qpcp_row ${qpcp_target})
      list(SUBLIST qpcp_row 2 -1 qpcp_arguments)
      find_package(${qpcp_arguments} QUIET)
    elseif(PKG_CONFIG_FOUND)
      pkg_check_modules(qpcp_${CMAKE_MATCH_1} QUIET IMPORTED_TARGET GLOBAL ${CMAKE_MATCH_1})
    endif()
  endforeach()
endmacro()

# qpcp_debian_packages(OUT [MISSING] TARGET...) lists the Debian packages of the imported targets,
# or only of those that were not found.
function(qpcp_debian_packages out)
  cmake_parse_arguments(arg "MISSING" "" "" ${ARGN})
  set(packages "")
  foreach(target ${arg_UNPARSED_ARGUMENTS})
    if(NOT arg_MISSING OR NOT TARGET ${target})
      qpcp_dependency_row(row ${target})
      list(GET row 1 package)
      list(APPEND packages ${package})
    endif()
  endforeach()
  if(packages AND NOT (arg_MISSING AND PKG_CONFIG_FOUND))
    list(APPEND packages pkg-config)
  endif()
  list(REMOVE_DUPLICATES packages)
  list(SORT packages)
  set(${out} "${packages}" PARENT_SCOPE)
endfunction()

# Sets `out` to a sentence which says that `what` needs these Debian packages.
function(qpcp_install_advice out what)
  list(JOIN ARGN " " packages)
  set(${out} "${what} needs libraries that were not found. On Debian or Ubuntu:
  sudo apt-get install ${packages}" PARENT_SCOPE)
endfunction()
