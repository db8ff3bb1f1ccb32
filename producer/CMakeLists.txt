fpcc_subdirectories()
