fpcc_sources(sources .)
add_library(fpcc_trial STATIC ${sources})
target_link_libraries(fpcc_trial PUBLIC fpcc_sandbox)
target_compile_definitions(fpcc_trial PUBLIC FPCC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
