fpcc_test(flow fpcc_flow fpcc_assembler)
