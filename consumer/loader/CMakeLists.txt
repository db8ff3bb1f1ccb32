fpcc_sources(sources .)
add_library(fpcc_loader STATIC ${sources})
target_link_libraries(fpcc_loader PUBLIC fpcc_reader)
