include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)

target_sources(aspen_authoring PRIVATE chart.cpp markup.cpp)
aspen_embed(aspen_authoring charts/report_files.h report_files ${CMAKE_CURRENT_SOURCE_DIR}/report.css)
# Writing a page takes no time, and builds far faster unoptimised.
set_source_files_properties(chart.cpp markup.cpp TARGET_DIRECTORY aspen_authoring
                            PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
