fpcc_test(stack fpcc_link fpcc_stack fpcc_sandbox)
