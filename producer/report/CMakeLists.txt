fpcc_sources(sources .)
add_library(fpcc_report STATIC ${sources})
target_link_libraries(fpcc_report PUBLIC fpcc_program fpcc_sandbox)
