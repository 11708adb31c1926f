# The WebAssembly modules.
find_path(ASPEN_HWY_INCLUDE hwy/highway.h REQUIRED)
# Emscripten must see Highway's headers, but not the C library's that lie beside them.
file(MAKE_DIRECTORY ${out}/include)
file(CREATE_LINK ${ASPEN_HWY_INCLUDE}/hwy ${out}/include/hwy SYMBOLIC)

get_target_property(runtime aspen_runtime SOURCES)
list(FILTER runtime INCLUDE REGEX "\\.cpp$")
# Emscripten's -Os and -Oz forbid inlining, which makes the module larger and over three times as slow.
# Its memset and memcpy go a byte at a time, and whatever runs SIMD also has instructions for those.
set(wasm_flags -msimd128 -mbulk-memory -fno-exceptions -fno-rtti -sINLINING_LIMIT=0)
# Decoding spends its time in these. The rest is built for size.
set(hot "(window|residual_layout|layer_reader|group_reader|bends|control_points|plant_source|plant_cover|crowd|wind_mix)\\.cpp$")

# aspen_join(LIST NAME) puts one file in the place of those that are built for size, since most of the time to build
# each goes to the same headers.
function(aspen_join list name)
  set(apart "${hot}|prediction\\.cpp$")
  set(joined ${${list}})
  list(FILTER joined EXCLUDE REGEX ${apart})
  list(FILTER ${list} INCLUDE REGEX ${apart})
  list(TRANSFORM joined REPLACE ".+" "#include \"\\0\"\n")
  string(JOIN "" text ${joined})
  file(CONFIGURE OUTPUT ${out}/${name}.cpp CONTENT "${text}" @ONLY)
  set(${list} ${${list}} ${out}/${name}.cpp PARENT_SCOPE)
endfunction()

# aspen_wasm_objects(RESULT [DEFINE MACRO] SOURCES...)
function(aspen_wasm_objects result)
  cmake_parse_arguments("" "" DEFINE "" ${ARGN})
  list(TRANSFORM _DEFINE PREPEND -D)
  foreach(source IN LISTS _UNPARSED_ARGUMENTS)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE name)
    string(MAKE_C_IDENTIFIER ${name}${_DEFINE} object)
    set(object ${out}/${object}.o)
    set(optimise -Oz -flto)
    if(name MATCHES ${hot})
      set(optimise -Os -flto)
    elseif(name MATCHES "slimming\\.cpp$")
      # The optimiser adds calls to these functions after it has dropped what nothing calls.
      set(optimise -Oz)
    endif()
    add_custom_command(
      OUTPUT ${object}
      COMMAND ${ASPEN_EMXX} -std=c++20 ${wasm_flags} ${optimise} -fno-c++-static-destructors -ffp-contract=off -fno-math-errno -DNDEBUG ${_DEFINE}
              -DHWY_COMPILE_ONLY_STATIC -I${PROJECT_SOURCE_DIR} -I${PROJECT_SOURCE_DIR}/include -isystem ${out}/include -MD -MF ${object}.d
              -c ${source} -o ${object}
      DEPENDS ${source}
      DEPFILE ${object}.d
      COMMENT "Building WebAssembly object ${name}"
      VERBATIM)
    list(APPEND objects ${object})
  endforeach()
  set(${result} ${objects} PARENT_SCOPE)
endfunction()

# Tells the linker that the page supplies what wasm/slimming.cpp imports.
file(CONFIGURE OUTPUT ${out}/imports.js
     CONTENT "for (const name of ['sin', 'cos', 'acos', 'atan2', 'exp', 'log2', 'pow']) LibraryManager.library[name] = function() {};")

# Zopfli makes a gzip file a few percent smaller.
find_program(ASPEN_ZOPFLI zopfli)
if(ASPEN_ZOPFLI)
  set(compress ${ASPEN_ZOPFLI} --i5)
else()
  set(compress gzip -9 -f -k -n)
endif()

# aspen_wasm_module(NAME OBJECTS...)
function(aspen_wasm_module name)
  add_custom_command(
    OUTPUT ${out}/${name} ${out}/${name}.gz
    COMMAND ${ASPEN_EMXX} ${wasm_flags} -Oz --no-entry -sSTANDALONE_WASM -sALLOW_MEMORY_GROWTH -sMALLOC=emmalloc
            --js-library ${out}/imports.js -sINITIAL_MEMORY=2MB -sTOTAL_STACK=1MB ${ARGN} -o ${out}/${name}
    COMMAND ${compress} ${out}/${name}
    DEPENDS ${ARGN}
    VERBATIM)
endfunction()

# These two decide whether the code for meshes is linked.
set(choosing "animation/(decoder|player)\\.cpp$")
set(choosers ${runtime})
list(FILTER choosers INCLUDE REGEX ${choosing})
list(FILTER runtime EXCLUDE REGEX ${choosing})
aspen_join(runtime runtime)
aspen_wasm_objects(shared_objects ${runtime} ${here}/wasm/memory_view.cpp ${here}/wasm/slimming.cpp)
aspen_wasm_objects(with_meshes ${choosers})
aspen_wasm_objects(mesh_exports ${here}/wasm/meshes.cpp)
aspen_wasm_objects(plants_only DEFINE ASPEN_PLANTS_ONLY ${choosers})
aspen_wasm_objects(decoding ${here}/wasm/decoding.cpp)
set(streaming streaming figures copies inspection)
list(TRANSFORM streaming REPLACE ".+" "${here}/wasm/\\0.cpp")
aspen_join(streaming streaming)
aspen_wasm_objects(streaming ${streaming})
aspen_wasm_module(plants.wasm ${shared_objects} ${plants_only} ${decoding})
aspen_wasm_module(decoder.wasm ${shared_objects} ${with_meshes} ${mesh_exports} ${decoding})
aspen_wasm_module(streaming.wasm ${shared_objects} ${with_meshes} ${mesh_exports} ${decoding} ${streaming})

# A stand's module shares the runtime's objects, and keeps its own code out of the decoder's.
get_target_property(forest aspen_forest SOURCES)
aspen_join(forest forest)
file(GLOB forest_glue CONFIGURE_DEPENDS ${here}/wasm/forest/*.cpp)
aspen_wasm_objects(forest_objects ${forest} ${forest_glue})
aspen_wasm_module(forest.wasm ${shared_objects} ${with_meshes} ${forest_objects})
