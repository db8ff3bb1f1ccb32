fpcc_test(c_language fpcc_compiler fpcc_sandbox ${CMAKE_DL_LIBS})
