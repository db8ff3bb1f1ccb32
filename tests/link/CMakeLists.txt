fpcc_test(link fpcc_link fpcc_stack fpcc_sandbox)
add_dependencies(link_test fpcc fpcc-producer)
