fpcc_test(commands fpcc_assembler fpcc_prover fpcc_program fpcc_io)
add_dependencies(commands_test fpcc)
