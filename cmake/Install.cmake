include(CMakePackageConfigHelpers)

get_property(libraries GLOBAL PROPERTY TAKT_LIBRARIES)
# They have no public header.
list(REMOVE_ITEM libraries TaktSim TaktCosim TaktRoute TaktExplore)
install(TARGETS ${libraries} EXPORT Takt)
install(TARGETS takt-sched takt-gen)
foreach(folder Analysis Formats Generators Model Report Solvers)
  install(DIRECTORY include/takt/${folder} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/takt)
endforeach()
if(TAKT_ENABLE_MLIR)
  install(TARGETS takt-explore takt-opt takt-rtl takt-sim)
  install(TARGETS TaktPlugin DESTINATION ${CMAKE_INSTALL_LIBDIR})
  foreach(folder Dialect Transforms)
    install(DIRECTORY include/takt/${folder} ${PROJECT_BINARY_DIR}/include/takt/${folder}
      DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/takt)
  endforeach()
  install(DIRECTORY targets hls-examples DESTINATION ${CMAKE_INSTALL_DATADIR}/takt)
endif()
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Takt)
install(EXPORT Takt NAMESPACE Takt:: FILE TaktTargets.cmake DESTINATION ${package_folder})
configure_file(cmake/TaktConfig.cmake.in package/TaktConfig.cmake @ONLY)
write_basic_package_version_file(package/TaktConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Takt project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${TAKT_LLVM_PREFIX}/lib)
# Only programs that link the libraries need these, and `takt-rtl --cosim` Verilator.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "g++, liblpsolve55-dev, libmlir-22-dev, libpolly-22-dev, libpugixml-dev, libsuitesparse-dev, libzstd-dev, llvm-22-dev, make, mlir-22-tools, verilator, zlib1g-dev")
include(CPack)
