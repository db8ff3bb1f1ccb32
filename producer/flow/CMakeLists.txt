fpcc_sources(sources .)
add_library(fpcc_flow STATIC ${sources})
target_link_libraries(fpcc_flow PUBLIC fpcc_machine)
