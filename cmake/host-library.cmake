# fpcc::fpcc, the whole consumer as one library. A host sees the same headers whether it is installed
# or built as part of the host's project.
set(host_headers ${PROJECT_BINARY_DIR}/include)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS consumer/*.h consumer/*.hpp machine/*.hpp policy/*.hpp)
add_custom_command(OUTPUT ${host_headers}/fpcc.hpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${host_headers}
          "-DPUBLIC=consumer/c_api/fpcc.h;consumer/cpp_api/fpcc.hpp" -P cmake/stage-headers.cmake
  DEPENDS ${headers} cmake/stage-headers.cmake
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMENT "Staging the headers for hosts" VERBATIM)
add_custom_target(fpcc_headers DEPENDS ${host_headers}/fpcc.hpp)

set(host_libraries sodium gmpxx gmp pthread stdc++ m)
set(host_packages "libgmp-dev, libsodium-dev")
get_target_property(machine_libraries fpcc_machine LINK_LIBRARIES)
if("asmjit::asmjit" IN_LIST machine_libraries)
  list(PREPEND host_libraries asmjit)
  string(APPEND host_packages ", libasmjit-dev")
endif()

set(parts c sandbox trace boundary io loader reader kernel machine policy)
list(TRANSFORM parts REPLACE "(.+)" "$<TARGET_OBJECTS:fpcc_\\1>")
add_library(fpcc_host STATIC ${parts})
add_library(fpcc::fpcc ALIAS fpcc_host)
set_target_properties(fpcc_host PROPERTIES OUTPUT_NAME fpcc LINKER_LANGUAGE CXX)
target_compile_features(fpcc_host INTERFACE cxx_std_20)
target_include_directories(fpcc_host SYSTEM INTERFACE ${host_headers})
target_link_libraries(fpcc_host INTERFACE ${host_libraries})
add_dependencies(fpcc_host fpcc_headers)
add_dependencies(fpcc fpcc_host)  # so that a build of the command can be installed
