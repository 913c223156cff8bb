# A libtiff program that registers the installed codec.
cmake_minimum_required(VERSION 3.14)
project(registers LANGUAGES C)
find_package(rlekit REQUIRED)
find_package(TIFF REQUIRED)
add_executable(registers registers.c)
target_link_libraries(registers rlekit::tiff TIFF::TIFF)
