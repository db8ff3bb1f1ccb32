# libclang is loaded only when a C source is read, so only its headers are needed here.
find_path(FPCC_CLANG_HEADERS clang-c/Index.h PATHS /usr/lib/llvm-19/include NO_DEFAULT_PATH REQUIRED)

fpcc_sources(sources . syntax reading acsl ir lowering optimisation checking generation)
add_library(fpcc_compiler STATIC ${sources})
file(GLOB headers RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS headers/*.h)
fpcc_embed(fpcc_compiler freestanding_headers ${headers})
target_include_directories(fpcc_compiler SYSTEM PRIVATE ${FPCC_CLANG_HEADERS})
target_link_libraries(fpcc_compiler PUBLIC fpcc_io fpcc_inference fpcc_obligations fpcc_prover
                             PRIVATE ${CMAKE_DL_LIBS})
