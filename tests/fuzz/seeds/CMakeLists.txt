fpcc_test(fuzz fpcc_fuzz_targets)
