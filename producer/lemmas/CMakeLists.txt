fpcc_sources(sources .)
add_library(fpcc_lemmas STATIC ${sources})
target_link_libraries(fpcc_lemmas PUBLIC fpcc_obligations fpcc_library)
