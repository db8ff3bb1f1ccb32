fpcc_test(prover fpcc_prover fpcc_assembler)
