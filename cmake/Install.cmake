# The CMake package, the shared files and the Debian package.

include(CMakePackageConfigHelpers)

set(needs_of_components "")
set(all_needs "")
foreach(library ${components})
  install(TARGETS qpcp_${library} EXPORT qpcpTargets
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY include/qpcp/${library} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/qpcp)
  qpcp_needs(needs ${library} use)
  string(APPEND needs_of_components "set(qpcp_${library}_NEEDS ${needs})\n")
  list(APPEND all_needs ${needs})
endforeach()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/qpcp)
configure_file(cmake/qpcpConfig.cmake.in qpcpConfig.cmake @ONLY)
write_basic_package_version_file(qpcpConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT qpcpTargets NAMESPACE qpcp:: DESTINATION ${package_dir})
install(FILES cmake/Dependencies.cmake ${PROJECT_BINARY_DIR}/qpcpConfig.cmake
  ${PROJECT_BINARY_DIR}/qpcpConfigVersion.cmake DESTINATION ${package_dir})

qpcp_install_shared_files(${CMAKE_INSTALL_DATADIR})
install(DIRECTORY docs results TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The qpcp developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, librsvg2-bin")
# What find_package(qpcp) looks for.
qpcp_debian_packages(packages ${all_needs})
list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
include(CPack)
