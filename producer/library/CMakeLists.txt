# The lemma library, in order: each file may use those before it.
set(order core solver logic memory safety types bits operators
  cells bank indexed context assignment wp soundness hoare completion triples activation permissions procedures
  tables spills modules imports entailment linking conditions)

list(TRANSFORM order APPEND .proof OUTPUT_VARIABLE files)
string(JOIN "\n" listing ${order})
file(GENERATE OUTPUT order.txt CONTENT "${listing}\n")

add_executable(check_library check_library.cpp)
target_link_libraries(check_library PRIVATE fpcc_language fpcc_io)
target_compile_definitions(check_library PRIVATE
  LIBRARY_SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}" LIBRARY_BUILD_DIR="${CMAKE_CURRENT_BINARY_DIR}")

# NAME.checked holds the declarations of NAME.proof and of the files before it.
set(checked "")
foreach(name IN LISTS order)
  set(earlier ${checked})
  set(checked ${CMAKE_CURRENT_BINARY_DIR}/${name}.checked)
  add_custom_command(OUTPUT ${checked}
    COMMAND check_library --output ${checked} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.proof
    DEPENDS check_library ${name}.proof ${earlier} ${CMAKE_CURRENT_BINARY_DIR}/order.txt
    COMMENT "Checking ${name}.proof" VERBATIM)
endforeach()

add_library(fpcc_library STATIC library.cpp)
target_link_libraries(fpcc_library PUBLIC fpcc_language)
fpcc_embed(fpcc_library library_texts ${files})
fpcc_embed(fpcc_library library_bytes ${checked})
