fpcc_test(sandbox fpcc_c fpcc_assembler fpcc_prover)

# Complete hosts, as a user would build them.
foreach(language c cpp)
  add_executable(host_${language} ${PROJECT_SOURCE_DIR}/samples/host.${language})
  target_link_libraries(host_${language} PRIVATE fpcc::fpcc)
  add_dependencies(sandbox_test host_${language})
endforeach()
