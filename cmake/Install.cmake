# What `cmake --install` and CPack lay down. A wheel's contents are in python/CMakeLists.txt.

include(${CMAKE_CURRENT_LIST_DIR}/Licences.cmake)
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS shardwave)
install(TARGETS shardwave_library EXPORT Shardwave FILE_SET HEADERS)

# The library's own dependencies are private, so the exported target is all that a user needs.
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Shardwave)
install(EXPORT Shardwave NAMESPACE Shardwave:: FILE ShardwaveConfig.cmake
  DESTINATION ${config_folder})
write_basic_package_version_file(ShardwaveConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/ShardwaveConfigVersion.cmake DESTINATION ${config_folder})

set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/shardwave)
install(FILES README.md LICENSE DESTINATION ${doc_folder})
install_licences(${doc_folder}/licences)
install(DIRECTORY docs examples DESTINATION ${doc_folder} PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME shardwave)
set(CPACK_PACKAGE_CONTACT "The Shardwave project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
"Shardwave computes the blast of a charge, with finite volumes or from the
Kingery-Bulmash curves, and the response of solids, shells and beams of steel,
concrete and glass, up to fracture. It checks the result against design limits,
and writes a report. It also runs studies, and exports loads for other solvers.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libudunits2-data, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, hdf5-tools, paraview")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
