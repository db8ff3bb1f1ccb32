add_compile_options(${sanitizer_options})
find_package(doctest REQUIRED)
add_library(fpcc_test_main STATIC main.cpp)
target_link_libraries(fpcc_test_main PUBLIC doctest::doctest)
target_compile_definitions(fpcc_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  FPCC_SOURCE_DIR="${PROJECT_SOURCE_DIR}" FPCC_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
# Test code is light work, and builds several times faster unoptimised.
target_compile_options(fpcc_test_main PUBLIC -O0)

# Makes the sources of the calling folder one test program, linked with the given libraries.
function(fpcc_test name)
  fpcc_sources(sources .)
  add_executable(${name}_test ${sources})
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(${name}_test PRIVATE fpcc_test_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_test)
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

if(FPCC_PRODUCER)
  fpcc_subdirectories()
else()
  foreach(folder trial release_1 fuzz threads)
    add_subdirectory(${folder})
  endforeach()
endif()
