fpcc_sources(sources .)
add_library(fpcc_boundary STATIC ${sources})
target_link_libraries(fpcc_boundary PUBLIC fpcc_machine fpcc_io fpcc_loader)
