find_package(nlohmann_json REQUIRED)
find_path(ASPEN_FFTW_INCLUDE fftw3.h REQUIRED)
find_library(ASPEN_FFTW_DOUBLE fftw3 REQUIRED)

# FFTW is under the GPL, so this is the only library that may link it.
add_library(aspen_comparison STATIC)
aspen_folders(aspen_comparison .)
add_library(aspen::comparison ALIAS aspen_comparison)
target_compile_definitions(aspen_comparison INTERFACE ASPEN_FFTW)
target_include_directories(aspen_comparison SYSTEM PRIVATE ${ASPEN_FFTW_INCLUDE})
target_link_libraries(aspen_comparison
  PUBLIC aspen_tools
  PRIVATE ${ASPEN_FFTW_DOUBLE} fmt::fmt nlohmann_json::nlohmann_json)

# Writing the results takes no time, and builds far faster unoptimised.
aspen_optimise(aspen_comparison 0 figures.cpp html_report.cpp)
