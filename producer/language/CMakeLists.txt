fpcc_sources(sources .)
add_library(fpcc_language STATIC ${sources})
target_link_libraries(fpcc_language PUBLIC fpcc_logic PRIVATE fpcc_solver fpcc_io fpcc_policy)
