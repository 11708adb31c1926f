# Servers, real and simulated, that the tests use too.
add_library(bench_kit STATIC nginx.cpp web_visit.cpp)
target_compile_options(bench_kit PRIVATE -O0)
target_link_libraries(bench_kit PUBLIC aspen::authoring PRIVATE fmt::fmt)
