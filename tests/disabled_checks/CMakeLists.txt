# The tests of the kernel and loader, with a copy of that code in which any one check can be
# switched off. Only scripts/disable-checks builds this. The copy is linked first, so it is what runs.
set(trusted ${PROJECT_SOURCE_DIR}/consumer)
file(GLOB originals RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS
  ${trusted}/kernel/*pp ${trusted}/loader/*pp ${trusted}/reader/*pp)
list(TRANSFORM originals PREPEND ${CMAKE_CURRENT_BINARY_DIR}/ OUTPUT_VARIABLE copies)
list(TRANSFORM originals PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE inputs)
add_custom_command(OUTPUT ${copies} ${CMAKE_CURRENT_BINARY_DIR}/checks.txt
  COMMAND perl ${CMAKE_CURRENT_SOURCE_DIR}/add_switches.pl ${CMAKE_CURRENT_BINARY_DIR} ${originals}
  DEPENDS ${inputs} add_switches.pl WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} VERBATIM)

add_library(fpcc_switchable OBJECT EXCLUDE_FROM_ALL ${copies})
target_include_directories(fpcc_switchable BEFORE PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(fpcc_switchable PRIVATE -w -O1
  # Otherwise the compiler drops a switch that would let a function run off its end.
  -fsanitize=return -fsanitize-undefined-trap-on-error
  -include ${CMAKE_CURRENT_SOURCE_DIR}/switch.hpp)

add_executable(switchable_test EXCLUDE_FROM_ALL $<TARGET_OBJECTS:fpcc_switchable>
  $<TARGET_OBJECTS:kernel_test> $<TARGET_OBJECTS:loader_test>)
target_link_libraries(switchable_test PRIVATE fpcc_test_main fpcc_prover fpcc_assembler fpcc_io)
