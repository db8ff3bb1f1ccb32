fpcc_test(c_programs fpcc_compiler fpcc_sandbox ${CMAKE_DL_LIBS})
