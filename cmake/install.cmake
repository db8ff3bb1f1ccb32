# What `cmake --install` and CPack deliver. Each component is a Debian package of its own.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS fpcc COMPONENT consumer)
install(FILES docs/fpcc.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT consumer)
install(DIRECTORY docs samples policy/logic policy/stock DESTINATION ${CMAKE_INSTALL_DOCDIR}
  COMPONENT consumer PATTERN fpcc.1 EXCLUDE)
if(FPCC_PRODUCER)
  install(TARGETS fpcc-producer COMPONENT producer)
endif()

# Hosts link the whole consumer as one library.
set(parts c sandbox trace boundary io loader reader kernel machine policy)
list(TRANSFORM parts REPLACE "(.+)" "$<TARGET_OBJECTS:fpcc_\\1>")
add_library(fpcc_host STATIC ${parts})
set_target_properties(fpcc_host PROPERTIES OUTPUT_NAME fpcc LINKER_LANGUAGE CXX)
add_dependencies(fpcc fpcc_host)
install(TARGETS fpcc_host COMPONENT development)
install(DIRECTORY consumer machine policy DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fpcc
  COMPONENT development FILES_MATCHING PATTERN *.h PATTERN *.hpp
  REGEX "/(cli|translator|logic|stock)$" EXCLUDE)

set(host_libraries sodium gmpxx gmp pthread stdc++ m)
set(host_packages "libgmp-dev, libsodium-dev")
get_target_property(machine_libraries fpcc_machine LINK_LIBRARIES)
if("asmjit::asmjit" IN_LIST machine_libraries)
  list(PREPEND host_libraries asmjit)
  string(APPEND host_packages ", libasmjit-dev")
endif()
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
  DESTINATION ${package_folder} COMPONENT development)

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
