# Script mode: fills the folder OUTPUT with the PUBLIC headers, and puts those that they reach under
# fpcc/internal, so that a host's include path gets no other name.
cmake_minimum_required(VERSION 3.25)
file(REMOVE_RECURSE "${OUTPUT}")

function(stage source name)
  if(EXISTS "${OUTPUT}/${name}")
    return()
  endif()
  file(READ "${source}" text)
  string(REGEX MATCHALL "#include \"[^\"]+" includes "${text}")
  string(REPLACE "#include \"" "#include \"fpcc/internal/" text "${text}")
  file(WRITE "${OUTPUT}/${name}" "${text}")
  list(TRANSFORM includes REPLACE ".*\"" "")
  foreach(path IN LISTS includes)
    stage("${path}" "fpcc/internal/${path}")
  endforeach()
endfunction()

foreach(path IN LISTS PUBLIC)
  get_filename_component(name "${path}" NAME)
  stage("${path}" "${name}")
endforeach()
