fpcc_test(trace fpcc_sandbox fpcc_assembler fpcc_prover)
