fpcc_sources(sources .)
add_library(fpcc_reader STATIC ${sources})
target_link_libraries(fpcc_reader PUBLIC fpcc_kernel fpcc_policy)
