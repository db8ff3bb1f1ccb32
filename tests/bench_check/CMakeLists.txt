add_executable(bench_check main.cpp)
target_link_libraries(bench_check PRIVATE fpcc_prover fpcc_assembler)
