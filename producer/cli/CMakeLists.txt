find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
fpcc_sources(sources .)
# Both executables print and log alike, since users see one command.
add_executable(fpcc-producer ${sources} ${PROJECT_SOURCE_DIR}/consumer/cli/output.cpp)
target_compile_definitions(fpcc-producer PRIVATE FPCC_VERSION="${PROJECT_VERSION}")
target_link_libraries(fpcc-producer PRIVATE
  fpcc_prover fpcc_coq fpcc_program fpcc_filter fpcc_assembler fpcc_compiler fpcc_link fpcc_stack
  fpcc_report CLI11::CLI11 spdlog::spdlog)
