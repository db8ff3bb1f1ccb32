# fpcc_certify(NAME SOURCE [POLICY name-or-file] [OPTIONS ...] [DEPENDS ...])
# Adds a target that certifies SOURCE as NAME.pcc in the current build folder. It runs the fpcc of
# this build if that has the producer, and otherwise FPCC_COMMAND.
function(fpcc_certify name source)
  cmake_parse_arguments(PARSE_ARGV 2 given "" POLICY "OPTIONS;DEPENDS")
  if(given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "fpcc_certify does not know ${given_UNPARSED_ARGUMENTS}")
  endif()
  if(TARGET fpcc-producer)
    set(command fpcc)
    list(APPEND given_DEPENDS fpcc-producer)
  else()
    find_program(FPCC_COMMAND fpcc REQUIRED)
    set(command "${FPCC_COMMAND}")
  endif()

  if(given_POLICY)
    list(APPEND given_OPTIONS --policy "${given_POLICY}")
  endif()
  get_filename_component(policy_file "${given_POLICY}" ABSOLUTE)
  get_filename_component(proof_file "${source}" ABSOLUTE)
  cmake_path(REPLACE_EXTENSION proof_file LAST_ONLY .proof)
  foreach(path IN ITEMS "${policy_file}" "${proof_file}")
    if(EXISTS "${path}" AND NOT IS_DIRECTORY "${path}")
      list(APPEND given_DEPENDS "${path}")
    endif()
  endforeach()

  set(binary "${CMAKE_CURRENT_BINARY_DIR}/${name}.pcc")
  add_custom_command(OUTPUT "${binary}"
    COMMAND "${command}" certify "${source}" ${given_OPTIONS} -o "${binary}"
    DEPENDS "${source}" ${given_DEPENDS}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" COMMENT "Certifying ${source}" VERBATIM)
  add_custom_target(${name} ALL DEPENDS "${binary}")
endfunction()
