fpcc_sources(sources .)
add_executable(bench_machine ${sources})
target_link_libraries(bench_machine PRIVATE fpcc_machine)
