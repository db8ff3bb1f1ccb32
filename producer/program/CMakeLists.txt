fpcc_sources(sources .)
add_library(fpcc_program STATIC ${sources})
target_link_libraries(fpcc_program PUBLIC fpcc_logic fpcc_loader)
