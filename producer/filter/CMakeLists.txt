pkg_check_modules(FILTER_PCAP REQUIRED IMPORTED_TARGET GLOBAL libpcap)
fpcc_sources(sources .)
add_library(fpcc_filter STATIC ${sources})
target_link_libraries(fpcc_filter PUBLIC fpcc_assembler PkgConfig::FILTER_PCAP)
