fpcc_test(mutation fpcc_mutation)
