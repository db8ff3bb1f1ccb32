fpcc_sources(sources .)
add_library(fpcc_kernel STATIC ${sources})
target_link_libraries(fpcc_kernel PUBLIC gmpxx gmp Threads::Threads)
