fpcc_sources(sources .)
add_library(fpcc_link STATIC ${sources})
target_link_libraries(fpcc_link PUBLIC fpcc_prover fpcc_assembler)
