fpcc_sources(sources .)
add_library(fpcc_report STATIC ${sources})
fpcc_embed(fpcc_report proof_page_assets assets/style.css assets/script.js)
target_link_libraries(fpcc_report PUBLIC fpcc_page fpcc_program fpcc_sandbox)
