find_package(nlohmann_json REQUIRED)
fpcc_sources(sources .)
add_library(fpcc_sandbox STATIC ${sources})
target_link_libraries(fpcc_sandbox PUBLIC fpcc_trace PRIVATE nlohmann_json::nlohmann_json)
