# For FetchContent and add_subdirectory, or by itself. Cargo compiles one object, and the project's
# own toolchain makes the libraries of it. The targets are those that an installed rlekit has.
cmake_minimum_required(VERSION 3.14)
file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" VERSION "${version}")
project(rlekit VERSION ${VERSION} LANGUAGES C)

find_program(RLEKIT_CARGO NAMES cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
if(NOT RLEKIT_CARGO)
  message(FATAL_ERROR "Building rlekit needs cargo; a release archive and find_package need no Rust")
endif()
include(packaging/cmake/rust-target.cmake)

set(has_no_os OFF)
if(rust_target MATCHES "-none(-|$)")
  set(has_no_os ON)
endif()
option(RLEKIT_SMALL "Plain loops and small tables in place of the fast kernels" ${has_no_os})
set(build --profile c-library --features standalone)
if(RLEKIT_SMALL)
  set(build --profile c-small --features standalone,small)
endif()

# Link-time optimisation of one unit leaves only the C functions global.
set(cargo_dir "${CMAKE_CURRENT_BINARY_DIR}/cargo")
set(object "${cargo_dir}/${rust_target}/rlekit${CMAKE_C_OUTPUT_EXTENSION}")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.rs)
add_custom_command(OUTPUT "${object}"
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS
    CARGO_PROFILE_C_LIBRARY_LTO=fat CARGO_PROFILE_C_LIBRARY_CODEGEN_UNITS=1
    "${RLEKIT_CARGO}" rustc --locked --lib ${build} --no-default-features
    --target "${rust_target}" --target-dir "${cargo_dir}" --crate-type staticlib -- --emit "obj=${object}.kept"
  # Cargo would not write it again after a clean.
  COMMAND "${CMAKE_COMMAND}" -E copy "${object}.kept" "${object}"
  DEPENDS ${sources} Cargo.toml Cargo.lock build.rs
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  VERBATIM)
add_custom_target(rlekit_object DEPENDS "${object}")

# The files must have the names and the place that rlekitConfig.cmake is told.
set(lib "${CMAKE_CURRENT_BINARY_DIR}/lib")
foreach(config IN LISTS CMAKE_CONFIGURATION_TYPES CMAKE_BUILD_TYPE ITEMS "")
  string(TOUPPER "_${config}" config)
  string(REGEX REPLACE "^_$" "" config "${config}")
  set(CMAKE${config}_POSTFIX "")
  foreach(kind ARCHIVE LIBRARY RUNTIME)
    set(CMAKE_${kind}_OUTPUT_DIRECTORY${config} "${lib}")
  endforeach()
endforeach()

function(rlekit_library name kind)
  add_library(${name} ${kind} "${object}")
  add_dependencies(${name} rlekit_object)
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE C OUTPUT_NAME rlekit)
endfunction()

# With MSVC too it starts with lib, since rlekit.lib is the import library.
set(STATIC librlekit${CMAKE_STATIC_LIBRARY_SUFFIX})
rlekit_library(rlekit_build STATIC)
set_property(TARGET rlekit_build PROPERTY PREFIX lib)
set(libraries rlekit_build)

set(SHARED "")
set(GC_SECTIONS -Wl,--gc-sections)
get_property(has_shared GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
if(has_shared)
  rlekit_library(rlekit_build_shared SHARED)
  list(APPEND libraries rlekit_build_shared)
  set(major ${PROJECT_VERSION_MAJOR})
  if(WIN32)
    set(SHARED rlekit.dll)
    set(IMPLIB ${CMAKE_IMPORT_LIBRARY_PREFIX}rlekit${CMAKE_IMPORT_LIBRARY_SUFFIX})
    set_target_properties(rlekit_build_shared PROPERTIES PREFIX "" WINDOWS_EXPORT_ALL_SYMBOLS ON)
  elseif(APPLE)
    set(SHARED librlekit.${major}.dylib)
    set(SONAME @rpath/${SHARED})
    set(GC_SECTIONS -Wl,-dead_strip)
    set_target_properties(rlekit_build_shared PROPERTIES SOVERSION ${major}
      INSTALL_NAME_DIR @rpath BUILD_WITH_INSTALL_NAME_DIR ON)
  elseif(CMAKE_PLATFORM_NO_VERSIONED_SONAME)
    set(SHARED librlekit.so)
    set(SONAME ${SHARED})
  else()
    set(SHARED librlekit.so.${major})
    set(SONAME ${SHARED})
    set_target_properties(rlekit_build_shared PROPERTIES SOVERSION ${major} VERSION ${VERSION})
  endif()
endif()

set(LIB_TO_INCLUDE "${CMAKE_CURRENT_SOURCE_DIR}/include")
configure_file(packaging/rlekitConfig.cmake.in "${lib}/cmake/rlekit/targets.cmake" @ONLY)
include("${lib}/cmake/rlekit/targets.cmake")
foreach(target rlekit::rlekit rlekit::rlekit_static)
  set_property(TARGET ${target} PROPERTY IMPORTED_GLOBAL ON)
  add_dependencies(${target} ${libraries})
endforeach()

option(RLEKIT_INSTALL "Install rlekit with the project, where its programs find it" ON)
if(RLEKIT_INSTALL)
  include(packaging/cmake/install.cmake)
endif()
