find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# The tests link these again, with no viewer.
add_library(aspen_commands OBJECT)
aspen_folders(aspen_commands .)
target_compile_definitions(aspen_commands PRIVATE ASPEN_VERSION="${PROJECT_VERSION}")
# The work is done in the libraries, and CLI11 and the JSON library build far faster unoptimised.
target_compile_options(aspen_commands PRIVATE -O0)
target_precompile_headers(aspen_commands PRIVATE ${common_headers} <fmt/format.h>)
target_link_libraries(aspen_commands PRIVATE aspen_tools CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
if(ASPEN_FFTW)
  target_link_libraries(aspen_commands PRIVATE aspen::comparison)
endif()

add_executable(aspen)
set_target_properties(aspen PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(aspen PRIVATE aspen_commands aspen_viewer)
