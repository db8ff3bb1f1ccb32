fpcc_test(solver fpcc_solver fpcc_language)
