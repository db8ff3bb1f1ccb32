add_compile_options(${sanitizer_options})
fpcc_sources(sources .)
add_library(fpcc_machine STATIC ${sources})

# On any other processor, Translation runs by the stepper and AsmJit is not needed.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  find_package(asmjit CONFIG REQUIRED)
  fpcc_sources(translator_sources translator)
  target_sources(fpcc_machine PRIVATE ${translator_sources})
  target_compile_definitions(fpcc_machine PRIVATE FPCC_TRANSLATE_TO_X86)
  target_link_libraries(fpcc_machine PRIVATE asmjit::asmjit)
endif()
