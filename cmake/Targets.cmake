# How this project's targets are built.

# Installed headers are included as users do, "qpcp/solver/pcp.hpp"; private ones from the root,
# "solver/internal/alm.hpp"; and those that the build writes as "generated/NAME.hpp".
set(QPCP_GENERATED_DIR ${PROJECT_BINARY_DIR}/headers/generated)

function(qpcp_configure target)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/headers)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_definitions(${target} PUBLIC $<$<BOOL:${QPCP_PLAIN_POSIX}>:QPCP_PLAIN_POSIX>)
  # Armadillo then calls the OpenBLAS whose threads we control, and needs no library of its own.
  target_compile_definitions(${target} PRIVATE ARMA_DONT_USE_WRAPPER)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF UNITY_BUILD ${QPCP_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${target} PRIVATE
    # These let loops vectorise, and keep NaN, infinity and the order of sums.
    -fopenmp-simd -fno-math-errno -fno-trapping-math -ffp-contract=fast
    $<$<CXX_COMPILER_ID:AppleClang,Clang>:-Wno-pass-failed>
    # GCC would spend a seventh of its time on freeing memory that it soon gives back anyway.
    $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>)
  if(QPCP_WERROR OR QPCP_BUILD_TESTS)  # Looking for these takes a fifth of the compiler's time.
    target_compile_options(${target} PRIVATE $<$<BOOL:${QPCP_WERROR}>:-Werror>
      -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
  endif()
  if(QPCP_SANITIZE)
    target_compile_options(${target} PRIVATE
      -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# qpcp_library(NAME [INSTALL] [OWN_HEADERS] SOURCES file... [PUBLIC library...] [PRIVATE library...]
#              [TESTS file...] [BENCHMARKS file...])
# Defines qpcp::NAME from the current folder. INSTALL makes it a component of the CMake package, with
# the headers in include/qpcp/NAME. With OWN_HEADERS it compiles while the shared headers do.
function(qpcp_library name)
  cmake_parse_arguments(arg "INSTALL;OWN_HEADERS" "" "SOURCES;PUBLIC;PRIVATE;TESTS;BENCHMARKS" ${ARGN})
  set(target qpcp_${name})
  add_library(${target} STATIC ${arg_SOURCES})
  add_library(qpcp::${name} ALIAS ${target})
  qpcp_configure(${target})
  if(NOT arg_OWN_HEADERS)
    qpcp_share_headers(${target})
  endif()
  target_link_libraries(${target} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  if(arg_INSTALL)
    set_property(GLOBAL APPEND PROPERTY QPCP_COMPONENTS ${name})
  endif()
  if(NOT PROJECT_IS_TOP_LEVEL AND NOT QPCP_INSTALL)
    # A project that fetches this one compiles only the libraries that it links.
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
  if(QPCP_BUILD_TESTS)
    target_sources(qpcp_tests PRIVATE ${arg_TESTS})
    target_link_libraries(qpcp_tests PRIVATE ${target})
  endif()
  if(QPCP_BUILD_BENCHMARKS)
    target_sources(qpcp_bench PRIVATE ${arg_BENCHMARKS})
  endif()
endfunction()

# Makes a text file the constant qpcp::generated::NAME in "generated/HEADER.hpp".
function(qpcp_embed file name header)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
  configure_file(${PROJECT_SOURCE_DIR}/cmake/embedded.hpp.in
    ${QPCP_GENERATED_DIR}/${header}.hpp @ONLY)
endfunction()

# Installs what users run or copy from, beside the command, into FOLDER/qpcp.
function(qpcp_install_shared_files folder)
  set(shared configs examples schema workflow)
  list(TRANSFORM shared PREPEND ${PROJECT_SOURCE_DIR}/)
  install(DIRECTORY ${shared} DESTINATION ${folder}/qpcp USE_SOURCE_PERMISSIONS
    PATTERN __pycache__ EXCLUDE)
endfunction()
