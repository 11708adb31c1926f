# The test in X_ITE shares the viewer's means of driving Chromium, and so lies among its tests.
set(packages ${PROJECT_SOURCE_DIR}/viewer/node_modules)
set(bundle ${CMAKE_CURRENT_BINARY_DIR}/vrml_test.cjs)
file(GLOB scripts CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/viewer/*.ts)
add_custom_command(
  OUTPUT ${bundle}
  COMMAND ${packages}/.bin/esbuild ${CMAKE_CURRENT_SOURCE_DIR}/viewer/vrml_test.ts --bundle --platform=node
          --target=node18 --packages=external --log-level=warning --outfile=${bundle}
  DEPENDS ${scripts} aspen_viewer
  VERBATIM)
add_custom_target(x_ite_tests ALL DEPENDS ${bundle})

find_program(ASPEN_NODE NAMES node nodejs REQUIRED)
find_program(ASPEN_CHROMIUM NAMES chromium chromium-browser google-chrome REQUIRED)
add_test(NAME Vrml.InXite COMMAND ${ASPEN_NODE} ${bundle})
set_tests_properties(Vrml.InXite PROPERTIES TIMEOUT 600 ENVIRONMENT
                     "NODE_PATH=${packages};ASPEN=$<TARGET_FILE:aspen>;CHROMIUM=${ASPEN_CHROMIUM}")
