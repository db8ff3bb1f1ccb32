fpcc_test(boundary fpcc_sandbox fpcc_assembler)
