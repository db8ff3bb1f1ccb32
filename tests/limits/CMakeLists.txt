fpcc_test(limits fpcc_trial fpcc_program fpcc_logic)
add_dependencies(limits_test fpcc)
