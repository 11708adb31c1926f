find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
find_library(ASPEN_MESHOPTIMIZER meshoptimizer REQUIRED)
find_library(ASPEN_ZFP zfp REQUIRED)

add_executable(aspen_bench branches.cpp datagrams.cpp inputs.cpp main.cpp peers.cpp progression.cpp report.cpp scale.cpp
               size.cpp speed.cpp)
# Only the peers' conversions are timed here. The rest builds faster with less optimisation.
set_source_files_properties(branches.cpp datagrams.cpp inputs.cpp main.cpp progression.cpp report.cpp scale.cpp size.cpp speed.cpp
                            PROPERTIES COMPILE_OPTIONS -O1)
target_compile_definitions(aspen_bench PRIVATE ASPEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           ASPEN_WASM="${PROJECT_BINARY_DIR}/viewer/aspen.wasm")
target_link_libraries(aspen_bench PRIVATE aspen::authoring fmt::fmt BZip2::BZip2 LibLZMA::LibLZMA ZLIB::ZLIB
                      ${ASPEN_MESHOPTIMIZER} ${ASPEN_ZFP})
add_dependencies(aspen_bench aspen_viewer)
