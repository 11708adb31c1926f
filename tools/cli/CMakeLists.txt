find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(aspen ${sources})
set_target_properties(aspen PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(aspen PRIVATE ASPEN_VERSION="${PROJECT_VERSION}")
# The work is done in the libraries, and CLI11 and the JSON library build far faster unoptimised.
target_compile_options(aspen PRIVATE -O0)
target_precompile_headers(aspen PRIVATE ${common_headers})
target_link_libraries(aspen PRIVATE aspen_tools aspen_viewer CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
if(ASPEN_FFTW)
  target_link_libraries(aspen PRIVATE aspen::comparison)
endif()
