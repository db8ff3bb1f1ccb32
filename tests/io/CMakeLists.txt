fpcc_test(io fpcc_io)
