fpcc_test(language fpcc_library fpcc_io)
