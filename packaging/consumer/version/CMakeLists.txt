# Asks for version WANTED of rlekit, as a project whose pointers have POINTER_SIZE bytes would.
# Fails unless the answer is EXPECTED, which is yes or no.
cmake_minimum_required(VERSION 3.19)
project(version LANGUAGES NONE)

set(CMAKE_SIZEOF_VOID_P "${POINTER_SIZE}")
# Lets the package define its shared library in a project without a compiler.
set_property(GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS TRUE)
find_package(rlekit ${WANTED} QUIET PATHS "${CMAKE_PREFIX_PATH}" NO_DEFAULT_PATH)

if(NOT rlekit_CONSIDERED_VERSIONS)
  message(FATAL_ERROR "There is no rlekit in ${CMAKE_PREFIX_PATH}")
elseif((rlekit_FOUND AND NOT EXPECTED) OR (EXPECTED AND NOT rlekit_FOUND))
  message(FATAL_ERROR "Version ${WANTED}, pointer size \"${POINTER_SIZE}\": expected ${EXPECTED}, got ${rlekit_FOUND}")
endif()
