fpcc_test(kernel fpcc_logic)
