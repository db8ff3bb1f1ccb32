fpcc_test(docs fpcc_io)
target_compile_definitions(docs_test PRIVATE
  FPCC_BUILD_DIR="${PROJECT_BINARY_DIR}" FPCC_LIBRARY_DIR="${CMAKE_INSTALL_LIBDIR}")
add_dependencies(docs_test fpcc fpcc-producer check_library bench_c)

# The examples' `cc` and `c++` get this build's flags, since they link its library.
foreach(language C CXX)
  string(REPLACE CXX c++ name ${language})
  string(REPLACE C cc name ${name})
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/tests/compilers/${name}
    CONTENT "#!/bin/sh\nexec '${CMAKE_${language}_COMPILER}' ${CMAKE_${language}_FLAGS} \
${CMAKE_EXE_LINKER_FLAGS} -Wall -Wextra -Werror \"$@\"\n"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endforeach()
