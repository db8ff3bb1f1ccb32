fpcc_sources(sources .)
add_library(fpcc_c STATIC ${sources})
target_link_libraries(fpcc_c PUBLIC fpcc_sandbox)
