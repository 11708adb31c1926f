# Servers, real and simulated, and measures that the tests use too.
add_library(bench_kit STATIC nginx.cpp silhouette.cpp sway_measures.cpp web_visit.cpp)
target_compile_options(bench_kit PRIVATE -O0)
aspen_optimise(bench_kit 1 silhouette.cpp sway_measures.cpp)
target_link_libraries(bench_kit PUBLIC aspen::authoring PRIVATE fmt::fmt)

# A library of its own, because it replaces operator new in whatever links it.
add_library(heap_meter OBJECT heap_meter.cpp)
target_include_directories(heap_meter PRIVATE ${PROJECT_SOURCE_DIR})
