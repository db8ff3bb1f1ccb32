fpcc_sources(sources .)
add_library(fpcc_fuzz_targets STATIC ${sources})
target_link_libraries(fpcc_fuzz_targets PUBLIC fpcc_trial)
add_subdirectory(seeds)

# Every build compiles this; only the one that scripts/fuzz configures can link it.
add_library(fpcc_fuzzer_main OBJECT fuzzer/main.cpp)
target_link_libraries(fpcc_fuzzer_main PUBLIC fpcc_fuzz_targets)
if(FPCC_SANITIZE MATCHES fuzzer-no-link)
  add_executable(fuzzer)
  target_link_libraries(fuzzer PRIVATE fpcc_fuzzer_main)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
