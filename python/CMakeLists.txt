find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
if(NOT Python_FOUND)
  qpcp_install_advice(advice "The Python package" python3-dev)
  message(FATAL_ERROR "${advice}")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

if(SKBUILD_SABI_COMPONENT)
  # A wheel for every Python from 3.10 leaves what differs among them to the package nanobind-backend.
  set(stable_abi BACKEND_MODULE nanobind_backend)
endif()
nanobind_add_module(qpcp_python NB_SUPPRESS_WARNINGS ${stable_abi}
  arrays.cpp calls.cpp module.cpp runner.cpp scoring.cpp separation.cpp solver.cpp stft.cpp)
qpcp_configure(qpcp_python)
target_link_libraries(qpcp_python PRIVATE qpcp::runner qpcp::scoring)
target_compile_definitions(qpcp_python PRIVATE QPCP_VERSION="${PROJECT_VERSION}")
if(NOT QPCP_PLAIN_POSIX)
  # Our libraries' symbols stay inside, where no other extension can replace them.
  target_link_options(qpcp_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

# Links to the sources make the build's python/ folder importable without installing.
set(package ${CMAKE_CURRENT_BINARY_DIR}/qpcp)
set_target_properties(qpcp_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/qpcp CONFIGURE_DEPENDS qpcp/*.py)
foreach(source ${sources})
  cmake_path(GET source PARENT_PATH folder)
  file(MAKE_DIRECTORY ${package}/${folder})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/qpcp/${source} ${package}/${source} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS qpcp_python DESTINATION qpcp)
  install(TARGETS qpcp_cli DESTINATION qpcp/bin)
  install(PROGRAMS command.py DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME qpcp)
  qpcp_install_shared_files(${SKBUILD_DATA_DIR}/share)
  install(DIRECTORY ../docs ../results DESTINATION ${SKBUILD_DATA_DIR}/share/qpcp)
endif()
