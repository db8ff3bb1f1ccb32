pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
fpcc_sources(sources .)
add_library(fpcc_trace STATIC ${sources})
target_link_libraries(fpcc_trace PUBLIC fpcc_boundary PRIVATE PkgConfig::sodium)
