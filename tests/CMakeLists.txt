find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
include(GoogleTest)

# Builds all that the tests run.
add_custom_target(aspen_tests)
add_dependencies(aspen_tests aspen)

# Makes inputs and measures errors. Unlike the tests themselves, it is optimised.
add_library(animation_kit STATIC)
aspen_folders(animation_kit animation/kit)
target_compile_options(animation_kit PRIVATE -O1)
target_link_libraries(animation_kit PUBLIC aspen::authoring)

# aspen_add_tests(NAME FOLDERS... [LINKS LIBRARIES...]) makes one program of every .cpp file in those folders.
function(aspen_add_tests name)
  cmake_parse_arguments("" "" "" LINKS ${ARGN})
  set(target ${name}_tests)
  add_executable(${target})
  add_dependencies(aspen_tests ${target})
  aspen_folders(${target} ${_UNPARSED_ARGUMENTS})
  # The tests' own code is not where the time goes, and it builds far faster unoptimised.
  target_compile_options(${target} PRIVATE -O0)
  target_compile_definitions(${target} PRIVATE ASPEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${target} PRIVATE ${_LINKS} animation_kit fmt::fmt GTest::gmock GTest::gtest_main)
  # One precompiled header serves all. It is codec's, which defines no macro that the others lack.
  if(name STREQUAL "codec")
    target_precompile_headers(${target} PRIVATE ${common_headers} <random> <gmock/gmock.h>)
  else()
    target_precompile_headers(${target} REUSE_FROM codec_tests)
  endif()
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endfunction()

aspen_add_tests(codec codec LINKS ZLIB::ZLIB)
aspen_add_tests(wavelet wavelet)
aspen_add_tests(animation animation animation/encode animation/figure animation/geometry
                LINKS bench_kit hwy::hwy ZLIB::ZLIB)
aspen_add_tests(platform platform)
aspen_add_tests(plants plants/growth plants/sway plants/rigging LINKS bench_kit)
aspen_add_tests(formats formats formats/gltf formats/scans formats/text formats/vrml)
aspen_add_tests(stream stream/client stream/http stream/udp LINKS aspen_tools bench_kit)
aspen_add_tests(forest forest forest/build forest/inventory LINKS aspen_viewer_native)
aspen_add_tests(c_api c_api LINKS aspen::c heap_meter)
aspen_add_tests(golden golden LINKS hwy::hwy)
aspen_add_tests(tools tools/cli tools/link_test LINKS aspen_tools nlohmann_json::nlohmann_json)
add_dependencies(tools_tests aspen)
target_compile_definitions(tools_tests PRIVATE ASPEN_PROGRAM="$<TARGET_FILE:aspen>")
if(ASPEN_FFTW)
  aspen_folders(tools_tests tools/compare)
  target_link_libraries(tools_tests PRIVATE aspen::comparison)
endif()

# Whatever reaches platform/ runs again, on the fallbacks that other systems take.
function(aspen_test_fallbacks name filter)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST TEST_PREFIX Portable. TEST_FILTER ${filter}
                       PROPERTIES TIMEOUT 300 ENVIRONMENT ASPEN_PORTABLE=1)
endfunction()
aspen_test_fallbacks(platform *)
aspen_test_fallbacks(formats Files.*)
aspen_test_fallbacks(stream HttpServerTest.*)
aspen_test_fallbacks(forest StandFolder.*)

include(install/setup.cmake)
add_test(NAME Layers.AreCheckedByRulesThatCanFail COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/layers_test.py)
add_test(NAME Specification.IsEnoughToDecodeTheGoldenFiles COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/spec/spec_test.py)

if(ASPEN_FULL_TESTS)
  include(viewer/setup.cmake)
  include(fuzz/setup.cmake)
  foreach(system AArch64 Windows)
    add_test(NAME Cross.${system}
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cross/cross_test.sh ${system} ${PROJECT_BINARY_DIR}/highway-source)
    set_tests_properties(Cross.${system} PROPERTIES TIMEOUT 900 COST 200)
  endforeach()
  add_subdirectory(${PROJECT_SOURCE_DIR}/samples/grove grove)
  add_dependencies(aspen_tests grove)
  add_test(NAME Grove.IsDrawnByMesa
           COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/samples/grove_test.py $<TARGET_FILE:aspen> $<TARGET_FILE:grove>)
  # These have no test, but must build.
  add_dependencies(aspen_tests cloth method_picture)
  if(ASPEN_BENCH)
    add_dependencies(aspen_tests aspen_bench)
  endif()
endif()
