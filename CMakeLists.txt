cmake_minimum_required(VERSION 3.25)
project(fpcc VERSION 1.0.0 LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

option(FPCC_PRODUCER "Build the producer, which needs Z3" ON)
include(CMakeDependentOption)
cmake_dependent_option(FPCC_TESTS "Build the tests and benchmarks; with no producer, those that need none"
  ${FPCC_PRODUCER} PROJECT_IS_TOP_LEVEL OFF)

# The producer is left out: it is not trusted, and would take longer to build than all the rest.
set(FPCC_SANITIZE "" CACHE STRING "Sanitizers for the machine, the consumer and the tests")
if(FPCC_SANITIZE)
  set(sanitizer_options -fsanitize=${FPCC_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -w
    -D_GLIBCXX_ASSERTIONS)
  string(APPEND CMAKE_EXE_LINKER_FLAGS " -fsanitize=${FPCC_SANITIZE}")
endif()

add_compile_options(-Wall -Wextra -Wconversion)
include_directories(${PROJECT_SOURCE_DIR})
include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

# Sets `variable` to the C++ sources directly inside the given folders.
function(fpcc_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB found CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Builds the given files into `target`, as the result of the C++ function `name`.
function(fpcc_embed target name)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${name} "-DFILES=${ARGN}"
            -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${ARGN} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} VERBATIM)
  target_sources(${target} PRIVATE ${output})
endfunction()

# Adds every folder directly below this one that has a build file.
function(fpcc_subdirectories)
  file(GLOB found CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(path IN LISTS found)
    get_filename_component(folder ${path} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()

add_subdirectory(policy)
add_subdirectory(machine)
add_subdirectory(consumer)
include(cmake/host-library.cmake)
include(cmake/fpcc-certify.cmake)
if(FPCC_PRODUCER)
  add_subdirectory(producer)
endif()
if(FPCC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()
