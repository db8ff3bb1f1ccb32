fpcc_sources(sources .)
add_library(fpcc_prover STATIC ${sources})
target_link_libraries(fpcc_prover PUBLIC
  fpcc_obligations fpcc_lemmas fpcc_library fpcc_inference fpcc_flow fpcc_program fpcc_io fpcc_machine)
