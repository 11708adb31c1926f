find_package(nlohmann_json REQUIRED)
add_dependencies(cli_tests aspen)
target_compile_definitions(cli_tests PRIVATE ASPEN_PROGRAM="$<TARGET_FILE:aspen>")
target_link_libraries(cli_tests PRIVATE nlohmann_json::nlohmann_json)
