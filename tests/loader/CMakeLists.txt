fpcc_test(loader fpcc_prover fpcc_assembler fpcc_io)
