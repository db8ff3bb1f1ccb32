fpcc_sources(sources .)
add_library(fpcc_machine STATIC ${sources})
