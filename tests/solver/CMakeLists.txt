fpcc_test(solver fpcc_solver)
