fpcc_test(assembler fpcc_assembler)
