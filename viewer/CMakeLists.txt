find_program(ASPEN_EMXX em++ REQUIRED)
find_program(ASPEN_ZOPFLI zopfli REQUIRED)
find_program(ASPEN_NPM npm REQUIRED)
find_path(ASPEN_HWY_INCLUDE hwy/highway.h REQUIRED)

set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(out ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB glue CONFIGURE_DEPENDS ${here}/wasm/*.cpp)

# The same code as a native target, for clang-tidy.
add_library(aspen_viewer_native STATIC EXCLUDE_FROM_ALL ${glue})
target_link_libraries(aspen_viewer_native PUBLIC aspen::runtime)

# Emscripten must see Highway's headers, but not the C library's that lie beside them.
file(MAKE_DIRECTORY ${out}/include)
file(CREATE_LINK ${ASPEN_HWY_INCLUDE}/hwy ${out}/include/hwy SYMBOLIC)

get_target_property(runtime aspen_runtime SOURCES)
list(FILTER runtime INCLUDE REGEX "\\.cpp$")
# Emscripten's -Os and -Oz forbid inlining, which makes the module larger and over three times as slow.
set(wasm_flags -msimd128 -fno-exceptions -fno-rtti -sINLINING_LIMIT=0)
# Decoding spends its time in these. The rest is built for size.
set(hot "(prediction|row_pool|residual_layout|layer_reader|synthesis)\\.cpp$")

# aspen_wasm_objects(RESULT SOURCES...)
function(aspen_wasm_objects result)
  foreach(source IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE name)
    string(MAKE_C_IDENTIFIER ${name} object)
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
      COMMAND ${ASPEN_EMXX} -std=c++20 ${wasm_flags} ${optimise} -fno-c++-static-destructors -ffp-contract=off -fno-math-errno -DNDEBUG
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
     CONTENT "for (const name of ['sin', 'cos', 'exp', 'log2', 'pow']) LibraryManager.library[name] = function() {};")

# aspen_wasm_module(NAME OBJECTS...)
function(aspen_wasm_module name)
  add_custom_command(
    OUTPUT ${out}/${name} ${out}/${name}.gz
    COMMAND ${ASPEN_EMXX} ${wasm_flags} -Oz --no-entry -sSTANDALONE_WASM -sALLOW_MEMORY_GROWTH -sMALLOC=emmalloc
            --js-library ${out}/imports.js -sINITIAL_MEMORY=2MB -sTOTAL_STACK=1MB ${ARGN} -o ${out}/${name}
    COMMAND ${ASPEN_ZOPFLI} --i5 ${out}/${name}
    DEPENDS ${ARGN}
    VERBATIM)
endfunction()

aspen_wasm_objects(shared_objects ${runtime} ${here}/wasm/memory_view.cpp ${here}/wasm/slimming.cpp)
aspen_wasm_objects(decoding ${here}/wasm/decoding.cpp)
aspen_wasm_objects(streaming ${here}/wasm/streaming.cpp)
aspen_wasm_module(decoder.wasm ${shared_objects} ${decoding})
aspen_wasm_module(streaming.wasm ${shared_objects} ${decoding} ${streaming})

# The linters and the browser driver come too, so that one install serves the build and the tests.
add_custom_command(
  OUTPUT ${here}/node_modules/.package-lock.json
  COMMAND ${ASPEN_NPM} ci --include=dev --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel=error
  DEPENDS ${here}/package-lock.json
  WORKING_DIRECTORY ${here}
  COMMENT "Installing the viewer's npm packages"
  VERBATIM)

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS ${here}/src/*)
list(APPEND scripts ${here}/node_modules/.package-lock.json)
set(esbuild ${here}/node_modules/.bin/esbuild --bundle --minify --target=es2022 --log-level=warning
    --loader:.glsl=text --loader:.gz=base64 --alias:built=${out})

# The module and the worker go inside the scripts that use them.
add_custom_command(
  OUTPUT ${out}/worker.txt
  COMMAND ${esbuild} src/decoder/worker.ts --format=iife --outfile=${out}/worker.txt
  DEPENDS ${scripts}
  WORKING_DIRECTORY ${here}
  VERBATIM)
add_custom_command(
  OUTPUT ${out}/viewer.js
  COMMAND ${esbuild} src/page/main.ts --format=esm --outfile=${out}/viewer.js
  DEPENDS ${scripts} ${out}/worker.txt ${out}/streaming.wasm.gz
  WORKING_DIRECTORY ${here}
  VERBATIM)

# What `npm pack` puts in the package. Node's rules for modules want an extension in each import of the types.
add_custom_command(
  OUTPUT ${here}/dist/three/index.js
  COMMAND ${CMAKE_COMMAND} -E rm -rf dist
  COMMAND ${esbuild} src/decoder/index.ts src/three/index.ts --format=esm --splitting --external:three --outdir=dist
  COMMAND node_modules/.bin/tsc -p tsconfig.package.json
  COMMAND sh -c [[sed -i -E 's|(from "\.[^"]*)"|\1.js"|' dist/*/*.d.ts]]
  COMMAND ${CMAKE_COMMAND} -E copy ${PROJECT_SOURCE_DIR}/LICENSE dist
  DEPENDS ${scripts} aspen_viewer ${out}/viewer.js ${out}/decoder.wasm.gz
  WORKING_DIRECTORY ${here}
  VERBATIM)
add_custom_target(aspen_package DEPENDS ${here}/dist/three/index.js)

include(${here}/forest.cmake)

# Only the program links this, so the libraries build without Node or Emscripten having run.
add_library(aspen_viewer STATIC EXCLUDE_FROM_ALL)
set_target_properties(aspen_viewer PROPERTIES LINKER_LANGUAGE CXX)
aspen_embed(aspen_viewer viewer/viewer_files.h viewer_files
            ${here}/index.html ${here}/viewer.css ${out}/viewer.js ${forest_files})
