fpcc_test(layout fpcc_io)
