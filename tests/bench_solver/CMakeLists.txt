add_executable(bench_solver main.cpp)
target_link_libraries(bench_solver PRIVATE fpcc_solver)
