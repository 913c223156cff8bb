# For FetchContent and add_subdirectory: builds the libraries with make and cargo, in the build
# tree, and defines the targets that an installed rlekit has.
cmake_minimum_required(VERSION 3.14)
project(rlekit LANGUAGES C)

find_program(RLEKIT_MAKE NAMES gmake make)
find_program(RLEKIT_CARGO NAMES cargo HINTS "$ENV{HOME}/.cargo/bin")
if(NOT RLEKIT_MAKE OR NOT RLEKIT_CARGO)
  message(FATAL_ERROR "Building rlekit needs GNU make and cargo")
endif()

set(cargo_dir "${CMAKE_CURRENT_BINARY_DIR}/cargo")
set(shared "${cargo_dir}/dist/librlekit.so")
set(static "${cargo_dir}/dist/librlekit.a")
add_custom_target(rlekit_build ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS
    "${RLEKIT_MAKE}" lib "CARGO=${RLEKIT_CARGO}" "CARGO_TARGET_DIR=${cargo_dir}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${shared}" "${static}"
  VERBATIM)

add_library(rlekit::rlekit SHARED IMPORTED GLOBAL)
set_target_properties(rlekit::rlekit PROPERTIES IMPORTED_LOCATION "${shared}" IMPORTED_SONAME librlekit.so.1)
add_library(rlekit::rlekit_static STATIC IMPORTED GLOBAL)
set_target_properties(rlekit::rlekit_static PROPERTIES IMPORTED_LOCATION "${static}")
foreach(target rlekit::rlekit rlekit::rlekit_static)
  target_include_directories(${target} INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
  add_dependencies(${target} rlekit_build)
endforeach()
