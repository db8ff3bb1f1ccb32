fpcc_sources(sources .)
add_library(fpcc_stack STATIC ${sources})
target_link_libraries(fpcc_stack PUBLIC fpcc_assembler fpcc_program)
