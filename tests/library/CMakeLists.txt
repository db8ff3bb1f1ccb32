fpcc_test(library fpcc_library fpcc_io)
