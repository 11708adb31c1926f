# Node 18 cannot run TypeScript, so the browser tests are bundled first.
set(packages ${PROJECT_SOURCE_DIR}/viewer/node_modules)
set(bundle ${CMAKE_CURRENT_BINARY_DIR}/browser_test.cjs)
file(GLOB scripts CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.ts)
add_custom_command(
  OUTPUT ${bundle}
  COMMAND ${packages}/.bin/esbuild ${CMAKE_CURRENT_LIST_DIR}/browser_test.ts --bundle --platform=node
          --target=node18 --packages=external --sourcemap=inline --log-level=warning --outfile=${bundle}
  DEPENDS ${scripts} aspen_viewer
  VERBATIM)
add_custom_target(browser_tests ALL DEPENDS ${bundle})

find_program(ASPEN_NODE NAMES node nodejs REQUIRED)
find_program(ASPEN_CHROMIUM NAMES chromium chromium-browser google-chrome REQUIRED)
add_test(NAME Viewer.InChromium COMMAND ${ASPEN_NODE} --enable-source-maps ${bundle})
set_tests_properties(Viewer.InChromium PROPERTIES TIMEOUT 900 ENVIRONMENT
                     "NODE_PATH=${packages};ASPEN=$<TARGET_FILE:aspen>;CHROMIUM=${ASPEN_CHROMIUM}")

# three.js comes only as modules, so it goes into this bundle.
set(bundle ${CMAKE_CURRENT_BINARY_DIR}/gltf_test.cjs)
add_custom_command(
  OUTPUT ${bundle}
  COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=${packages} ${packages}/.bin/esbuild
          ${CMAKE_CURRENT_LIST_DIR}/gltf_test.ts --bundle --platform=node --target=node18
          --external:gltf-validator --log-level=error --outfile=${bundle}
  DEPENDS ${scripts} aspen_viewer
  VERBATIM)
add_custom_target(gltf_tests ALL DEPENDS ${bundle})
add_test(NAME Gltf.InThreeJs COMMAND ${ASPEN_NODE} ${bundle})
set_tests_properties(Gltf.InThreeJs PROPERTIES TIMEOUT 600 ENVIRONMENT
                     "NODE_PATH=${packages};ASPEN=$<TARGET_FILE:aspen>;SHARED_DATA=${PROJECT_SOURCE_DIR}/../shared/data")
