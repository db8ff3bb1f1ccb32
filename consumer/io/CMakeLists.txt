fpcc_sources(sources .)
add_library(fpcc_io STATIC ${sources})
target_link_libraries(fpcc_io PUBLIC fpcc_reader)
