# Another project that uses rlekit, for install-check.sh: installed, or from a GIT_URL.
cmake_minimum_required(VERSION 3.14)
project(consumer C)

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(rlekit GIT_REPOSITORY "${GIT_URL}" GIT_TAG "${GIT_TAG}")
  FetchContent_MakeAvailable(rlekit)
else()
  find_package(rlekit 1.0 REQUIRED)
endif()

add_compile_options(-Wall -Wextra -Werror)
add_executable(with_shared "${SOURCE}")
target_link_libraries(with_shared rlekit::rlekit)
add_executable(with_static "${SOURCE}")
target_link_libraries(with_static rlekit::rlekit_static)
install(TARGETS with_shared with_static)
