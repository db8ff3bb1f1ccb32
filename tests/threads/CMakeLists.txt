fpcc_test(threads fpcc_trial)
