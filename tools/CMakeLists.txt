# What the program, the benchmarks and the tests share, and no user's program links.
add_library(aspen_tools STATIC)
aspen_folders(aspen_tools LEVEL 0 charts)
aspen_folders(aspen_tools LEVEL 1 link_test)
aspen_embed(aspen_tools tools/charts/report_files.h report_files ${CMAKE_CURRENT_SOURCE_DIR}/charts/report.css)
target_link_libraries(aspen_tools PUBLIC aspen::authoring PRIVATE fmt::fmt)

if(ASPEN_FFTW)
  add_subdirectory(compare)
endif()
add_subdirectory(cli)
if(ASPEN_TESTS OR ASPEN_BENCH)
  add_subdirectory(bench/kit EXCLUDE_FROM_ALL)
endif()
if(ASPEN_BENCH)
  add_subdirectory(bench EXCLUDE_FROM_ALL)
endif()

# build/tools/method_picture > docs/images/method.svg
add_executable(method_picture EXCLUDE_FROM_ALL pictures/method.cpp)
target_compile_options(method_picture PRIVATE -O0)
target_link_libraries(method_picture PRIVATE aspen::authoring fmt::fmt)
