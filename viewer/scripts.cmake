# The pages' scripts and the npm package.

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
set(modules ${out}/plants.wasm.gz ${out}/decoder.wasm.gz ${out}/streaming.wasm.gz ${out}/forest.wasm.gz)
foreach(folder decoder stand)
  add_custom_command(
    OUTPUT ${out}/${folder}_worker.txt
    COMMAND ${esbuild} src/${folder}/worker.ts --format=iife --outfile=${out}/${folder}_worker.txt
    DEPENDS ${scripts}
    WORKING_DIRECTORY ${here}
    VERBATIM)
  list(APPEND modules ${out}/${folder}_worker.txt)
endforeach()
# What the pages and the package both need is made once, by a target that they wait for.
add_custom_target(aspen_modules DEPENDS ${modules})

add_custom_command(
  OUTPUT ${out}/viewer.js
  COMMAND ${esbuild} src/page/main.ts --format=esm --outfile=${out}/viewer.js
  DEPENDS ${scripts} ${modules}
  WORKING_DIRECTORY ${here}
  VERBATIM)
add_custom_command(
  OUTPUT ${out}/forest.js
  COMMAND ${esbuild} src/forest/main.ts --format=esm --outfile=${out}/forest.js
  DEPENDS ${scripts} ${modules}
  WORKING_DIRECTORY ${here}
  VERBATIM)

# What `npm pack` puts in the package. Node's rules for modules want an extension in each import of the types.
add_custom_command(
  OUTPUT ${here}/dist/three/index.js
  COMMAND ${CMAKE_COMMAND} -E rm -rf dist
  COMMAND ${esbuild} src/decoder/index.ts src/three/index.ts src/stand/index.ts src/webgpu/index.ts --format=esm --splitting --chunk-names=[name]-[hash] --external:three --outdir=dist
  COMMAND node_modules/.bin/tsc -p tsconfig.package.json
  COMMAND sh -c [[sed -i.old -E 's|(from "\.[^"]*)"|\1.js"|' dist/*/*.d.ts && rm dist/*/*.old]]
  COMMAND ${CMAKE_COMMAND} -E copy ${PROJECT_SOURCE_DIR}/LICENSE dist
  DEPENDS ${scripts} ${modules}
  WORKING_DIRECTORY ${here}
  VERBATIM)
add_custom_target(aspen_package DEPENDS ${here}/dist/three/index.js)
add_dependencies(aspen_package aspen_modules)
