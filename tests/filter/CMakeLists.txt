fpcc_test(filter fpcc_filter)
