fpcc_sources(sources .)
add_library(fpcc_logic STATIC ${sources})
target_link_libraries(fpcc_logic PUBLIC fpcc_reader)
