# The shared library, `cmake --install`, and the Debian package. Nothing that is installed names its own prefix.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_library(libvzsim_shared SHARED $<TARGET_OBJECTS:libvzsim>)
add_library(vzsim::libvzsim ALIAS libvzsim_shared)
add_dependencies(libvzsim_shared libvzsim)
set_target_properties(libvzsim_shared PROPERTIES
    OUTPUT_NAME vzsim EXPORT_NAME libvzsim VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(libvzsim_shared INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(libvzsim_shared PRIVATE $<TARGET_PROPERTY:libvzsim,LINK_LIBRARIES>)
target_link_options(libvzsim_shared PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/packaging/exports.map")

# All that is installed, without the tests and benchmarks.
add_custom_target(product)
add_dependencies(product vzsim libvzsim_shared)

set(data "${CMAKE_INSTALL_DATADIR}/vzsim")
set(cmake_package "${CMAKE_INSTALL_LIBDIR}/cmake/vzsim")
file(RELATIVE_PATH pkgconfig_to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(packaging/vzsim.pc.in vzsim.pc @ONLY)
write_basic_package_version_file(vzsimConfigVersion.cmake COMPATIBILITY SameMajorVersion)

install(TARGETS vzsim)
install(TARGETS libvzsim_shared EXPORT vzsim)
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT vzsim FILE vzsimConfig.cmake NAMESPACE vzsim:: DESTINATION ${cmake_package})
install(FILES "${PROJECT_BINARY_DIR}/vzsimConfigVersion.cmake" DESTINATION ${cmake_package})
install(FILES "${PROJECT_BINARY_DIR}/vzsim.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES packaging/vzsim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/vzsim.bash RENAME vzsim DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY examples DESTINATION ${data})

# The starter kit is a project of its own, with the same layout as this one.
install(DIRECTORY packaging/starter DESTINATION ${data})
install(DIRECTORY workloads DESTINATION ${data}/starter USE_SOURCE_PERMISSIONS)
install(FILES cmake/Mips.cmake DESTINATION ${data}/starter/cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The vzsim project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, gcc-mipsel-linux-gnu")
include(CPack)
