add_executable(bench_link main.cpp)
target_link_libraries(bench_link PRIVATE fpcc_link fpcc_assembler)
