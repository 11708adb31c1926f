find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
find_package(meshoptimizer REQUIRED)
find_library(ASPEN_ZFP zfp REQUIRED)

add_executable(aspen_bench)
aspen_folders(aspen_bench .)
target_precompile_headers(aspen_bench PRIVATE ${common_headers})
# Only the peers' conversions are timed here. The rest builds faster with less optimisation.
target_compile_options(aspen_bench PRIVATE -O1)
set_source_files_properties(peers.cpp PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)
target_compile_definitions(aspen_bench PRIVATE ASPEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           ASPEN_BENCH_PROGRAM="$<TARGET_FILE:aspen_bench>"
                           ASPEN_PROGRAM="$<TARGET_FILE:aspen>" ASPEN_WASM="${PROJECT_BINARY_DIR}/viewer/decoder.wasm")
target_link_libraries(aspen_bench PRIVATE aspen_tools aspen_viewer aspen::c bench_kit heap_meter fmt::fmt BZip2::BZip2 LibLZMA::LibLZMA
                      ZLIB::ZLIB meshoptimizer::meshoptimizer ${ASPEN_ZFP})
add_dependencies(aspen_bench aspen aspen_package)
