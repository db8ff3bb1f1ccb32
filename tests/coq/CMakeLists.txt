fpcc_test(coq fpcc_coq fpcc_prover fpcc_assembler)
