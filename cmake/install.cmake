# What `cmake --install` and CPack deliver. Each component is a Debian package of its own.
include(CMakePackageConfigHelpers)

install(TARGETS fpcc COMPONENT consumer)
install(FILES docs/fpcc.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT consumer)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT consumer)
install(DIRECTORY docs samples DESTINATION ${CMAKE_INSTALL_DOCDIR}
  COMPONENT consumer PATTERN fpcc.1 EXCLUDE)
install(DIRECTORY policy/logic policy/stock DESTINATION ${CMAKE_INSTALL_DOCDIR}/policy
  COMPONENT consumer)
if(FPCC_PRODUCER)
  install(TARGETS fpcc-producer COMPONENT producer)
endif()

install(TARGETS fpcc_host COMPONENT development)
install(DIRECTORY ${host_headers}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} COMPONENT development)
list(JOIN host_libraries " -l" host_flags)

# Both descriptions find the prefix from their own place, so an installation can be moved.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fpcc)
file(RELATIVE_PATH up_to_prefix /prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig /prefix)
configure_file(cmake/fpcc.pc.in fpcc.pc @ONLY)
configure_package_config_file(cmake/fpcc-config.cmake.in fpcc-config.cmake
  INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(fpcc-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fpcc.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
  COMPONENT development)
install(FILES ${PROJECT_BINARY_DIR}/fpcc-config.cmake ${PROJECT_BINARY_DIR}/fpcc-config-version.cmake
  cmake/fpcc-certify.cmake DESTINATION ${package_folder} COMPONENT development)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fpcc maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "foundational proof-carrying code")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_CONSUMER_PACKAGE_NAME fpcc)
set(CPACK_DEBIAN_CONSUMER_DESCRIPTION "Checks and runs binaries that carry a proof of their safety.")
set(CPACK_DEBIAN_PRODUCER_PACKAGE_NAME fpcc-producer)
set(CPACK_DEBIAN_PRODUCER_DESCRIPTION "Compiles programs and proves them safe.")
set(CPACK_DEBIAN_PRODUCER_PACKAGE_DEPENDS "fpcc (= ${PROJECT_VERSION}), libclang1-19")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libfpcc-dev)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The C and C++ library for hosts.")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS "${host_packages}")
include(CPack)
