pkg_check_modules(Z3 REQUIRED IMPORTED_TARGET z3)
fpcc_sources(sources .)
add_library(fpcc_solver STATIC ${sources})
target_link_libraries(fpcc_solver PUBLIC fpcc_logic PRIVATE PkgConfig::Z3 Threads::Threads)
