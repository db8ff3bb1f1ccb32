fpcc_sources(sources .)
add_library(fpcc_coq STATIC ${sources})
target_link_libraries(fpcc_coq PUBLIC fpcc_loader fpcc_program fpcc_machine fpcc_io)
fpcc_embed(fpcc_coq coq_texts primitives.v axioms.v linear.v)
