fpcc_sources(sources .)
add_library(fpcc_obligations STATIC ${sources})
target_link_libraries(fpcc_obligations PUBLIC fpcc_solver)
