fpcc_sources(sources .)
add_library(fpcc_assembler STATIC ${sources})
target_link_libraries(fpcc_assembler PUBLIC fpcc_machine fpcc_loader fpcc_io)
