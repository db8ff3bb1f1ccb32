fpcc_sources(sources . numeric intervals relations lowering)
add_library(fpcc_inference STATIC ${sources})
target_link_libraries(fpcc_inference PUBLIC fpcc_flow fpcc_machine)
