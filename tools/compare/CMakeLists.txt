find_package(nlohmann_json REQUIRED)
find_path(ASPEN_FFTW_INCLUDE fftw3.h REQUIRED)
find_library(ASPEN_FFTW_DOUBLE fftw3 REQUIRED)
find_library(ASPEN_FFTW_SINGLE fftw3f REQUIRED)

# FFTW is under the GPL, so this is the only library that may link it.
add_library(aspen_comparison STATIC)
aspen_folders(aspen_comparison .)
add_library(aspen::comparison ALIAS aspen_comparison)
target_compile_definitions(aspen_comparison INTERFACE ASPEN_FFTW)
target_include_directories(aspen_comparison SYSTEM PRIVATE ${ASPEN_FFTW_INCLUDE})
target_link_libraries(aspen_comparison
  PUBLIC aspen_tools
  PRIVATE ${ASPEN_FFTW_DOUBLE} ${ASPEN_FFTW_SINGLE} fmt::fmt nlohmann_json::nlohmann_json)

set_source_files_properties(fourier.cpp PROPERTIES COMPILE_OPTIONS -fopenmp-simd)
# Writing the results takes no time, and builds far faster unoptimised.
aspen_optimise(aspen_comparison 0 figures.cpp html_report.cpp)
