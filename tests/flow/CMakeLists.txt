fpcc_test(flow fpcc_flow)
