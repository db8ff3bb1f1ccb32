fpcc_sources(sources .)
add_executable(bench_sandbox ${sources})
target_link_libraries(bench_sandbox PRIVATE fpcc_c fpcc_assembler fpcc_prover)
target_compile_definitions(bench_sandbox PRIVATE
  FPCC_SOURCE_DIR="${PROJECT_SOURCE_DIR}" FPCC_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(bench_sandbox fpcc)
