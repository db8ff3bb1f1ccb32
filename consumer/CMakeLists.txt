add_compile_options(${sanitizer_options})
fpcc_subdirectories()
