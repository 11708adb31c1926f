# The page of a stand. Its module shares the runtime's objects, and keeps its own code out of the decoder's.
file(GLOB forest_glue CONFIGURE_DEPENDS ${here}/wasm/forest/*.cpp)
target_sources(aspen_viewer_native PRIVATE ${forest_glue})
target_compile_options(aspen_viewer_native PRIVATE -O0)
target_link_libraries(aspen_viewer_native PUBLIC aspen::forest)

get_target_property(forest aspen_forest SOURCES)
aspen_wasm_objects(forest_objects ${forest} ${forest_glue})
aspen_wasm_module(forest.wasm ${shared_objects} ${forest_objects})

add_custom_command(
  OUTPUT ${out}/forest.js
  COMMAND ${esbuild} src/forest/main.ts --format=esm --outfile=${out}/forest.js
  DEPENDS ${scripts}
  WORKING_DIRECTORY ${here}
  VERBATIM)
set(forest_files ${here}/forest.html ${out}/forest.js ${out}/forest.wasm)
