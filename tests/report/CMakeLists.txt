fpcc_test(report fpcc_report fpcc_io)
add_dependencies(report_test fpcc fpcc-producer)
