# Installs what `make install` does, less the tool and the codec for libtiff. CMakeLists.txt has named the libraries.
include(GNUInstallDirs)

install(TARGETS ${libraries}
  RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}" COMPONENT rlekit_runtime
  LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT rlekit_runtime NAMELINK_COMPONENT rlekit_development
  ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT rlekit_development)
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}" COMPONENT rlekit_development)

# Sets `result` to the way between two of the installed folders.
function(rlekit_way result from to)
  foreach(folder from to)
    get_filename_component(${folder} "${${folder}}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  endforeach()
  file(RELATIVE_PATH way "${from}" "${to}")
  string(REGEX REPLACE "/$" "" way "${way}")
  if(way STREQUAL "")
    set(way .)
  endif()
  set(${result} "${way}" PARENT_SCOPE)
endfunction()

# An installed program looks for the library from its own folder. On Windows the two lie together.
if(has_shared AND NOT WIN32 AND NOT CMAKE_SKIP_RPATH AND NOT CMAKE_SKIP_INSTALL_RPATH)
  rlekit_way(bin_to_lib "${CMAKE_INSTALL_BINDIR}" "${CMAKE_INSTALL_LIBDIR}")
  set(origin "$ORIGIN")
  if(APPLE)
    set(origin "@loader_path")
  endif()
  # In a file, since CMake's generators each escape a $ in their own way.
  file(WRITE "${lib}/rpath.flags" "\"-Wl,-rpath,${origin}/${bin_to_lib}\"\n")
  set_property(TARGET rlekit::rlekit PROPERTY INTERFACE_LINK_OPTIONS "@${lib}/rpath.flags")
endif()

if(WIN32)
  rlekit_way(lib_to_bin "${CMAKE_INSTALL_LIBDIR}" "${CMAKE_INSTALL_BINDIR}")
  set(SHARED "${lib_to_bin}/${SHARED}")
endif()
rlekit_way(LIB_TO_INCLUDE "${CMAKE_INSTALL_LIBDIR}" "${CMAKE_INSTALL_INCLUDEDIR}")
rlekit_way(lib_to_prefix "${CMAKE_INSTALL_LIBDIR}" .)
set(PREFIX "\${pcfiledir}/../${lib_to_prefix}")
set(LIBDIR "\${pcfiledir}/..")
set(INCLUDEDIR "\${libdir}/${LIB_TO_INCLUDE}")
set(LIBS -lrlekit)
set(POINTER_SIZE "${CMAKE_SIZEOF_VOID_P}")
foreach(file cmake/rlekit/rlekitConfig.cmake cmake/rlekit/rlekitConfigVersion.cmake pkgconfig/rlekit.pc
    pkgconfig/rlekit-twins.pc)
  get_filename_component(name ${file} NAME)
  get_filename_component(folder ${file} DIRECTORY)
  configure_file(packaging/${name}.in "${CMAKE_CURRENT_BINARY_DIR}/install/${name}" @ONLY)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/install/${name}"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/${folder}" COMPONENT rlekit_development)
endforeach()
