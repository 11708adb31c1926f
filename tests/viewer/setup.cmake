find_program(ASPEN_NODE NAMES node nodejs REQUIRED)
find_program(ASPEN_CHROMIUM NAMES chromium chromium-browser google-chrome REQUIRED)
set(packages ${PROJECT_SOURCE_DIR}/viewer/node_modules)
set(script_folder ${CMAKE_CURRENT_LIST_DIR})
file(GLOB scripts CONFIGURE_DEPENDS ${script_folder}/*.ts)

# Node 18 cannot run TypeScript, so each test is bundled first. three.js comes only as modules, and goes in too.
function(aspen_add_script_test name script)
  set(bundle ${CMAKE_CURRENT_BINARY_DIR}/${script}.cjs)
  add_custom_command(
    OUTPUT ${bundle}
    COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=${packages} ${packages}/.bin/esbuild ${script_folder}/${script}.ts
            --bundle --platform=node --target=node18 --external:playwright-core --external:gltf-validator --external:esbuild
            --sourcemap=inline --log-level=error --outfile=${bundle}
    DEPENDS ${scripts} aspen_viewer
    VERBATIM)
  add_custom_target(${script}_bundle DEPENDS ${bundle})
  add_dependencies(aspen_tests ${script}_bundle)
  add_test(NAME ${name} COMMAND ${ASPEN_NODE} --enable-source-maps ${bundle})
  set(environment NODE_PATH=${packages} ASPEN=$<TARGET_FILE:aspen> CHROMIUM=${ASPEN_CHROMIUM}
                  VIEWER=${PROJECT_SOURCE_DIR}/viewer SAMPLES=${PROJECT_SOURCE_DIR}/samples SHARED_DATA=${PROJECT_SOURCE_DIR}/../shared/data)
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 COST 100 ENVIRONMENT "${environment}")
endfunction()

aspen_add_script_test(Viewer.InChromium browser_test)
aspen_add_script_test(Gltf.InThreeJs gltf_test)
aspen_add_script_test(Vrml.InXite vrml_test)
aspen_add_script_test(Package.InViteAndNode package_test)
aspen_add_script_test(Package.InThreeJsScenes scene_test)
aspen_add_script_test(Package.OnRealHosts hosts_test)
add_dependencies(hosts_test_bundle aspen_package)
add_dependencies(package_test_bundle aspen_package)
add_dependencies(scene_test_bundle aspen_package)
