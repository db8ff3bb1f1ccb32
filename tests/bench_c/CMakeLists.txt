fpcc_sources(sources .)
add_executable(bench_c ${sources})
target_link_libraries(bench_c PRIVATE fpcc_compiler fpcc_sandbox ${CMAKE_DL_LIBS})
target_compile_definitions(bench_c PRIVATE
  FPCC_SOURCE_DIR="${PROJECT_SOURCE_DIR}" FPCC_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

add_test(NAME bench_c COMMAND bench_c ${CMAKE_CURRENT_SOURCE_DIR}/disagreeing.c)
set_tests_properties(bench_c PROPERTIES PASS_REGULAR_EXPRESSION "mark: fpcc and gcc give different")
