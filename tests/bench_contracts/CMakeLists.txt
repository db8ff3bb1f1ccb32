add_executable(bench_contracts main.cpp)
target_link_libraries(bench_contracts PRIVATE fpcc_compiler fpcc_assembler)
target_compile_definitions(bench_contracts PRIVATE FPCC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
