set(here ${CMAKE_CURRENT_LIST_DIR})
include(${here}/sanitisers.cmake)

set(fuzz_sources ${here}/main.cpp ${here}/datagrams.cpp ${here}/http.cpp ${here}/readers.cpp ${here}/streams.cpp)
add_executable(aspen_fuzz ${fuzz_sources})
set_source_files_properties(${here}/http.cpp PROPERTIES COMPILE_DEFINITIONS ASPEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
aspen_sanitise(aspen_fuzz ${address_checks})
target_precompile_headers(aspen_fuzz REUSE_FROM sanitised)
target_link_options(aspen_fuzz PRIVATE -fsanitize=fuzzer)
target_link_libraries(aspen_fuzz PRIVATE sanitised aspen_tools)

add_executable(make_seeds ${here}/make_seeds.cpp)
target_compile_options(make_seeds PRIVATE -O0)
target_compile_definitions(make_seeds PRIVATE ASPEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_include_directories(make_seeds SYSTEM PRIVATE ${MATIO_INCLUDE_DIR})
target_link_libraries(make_seeds PRIVATE animation_kit)
add_custom_command(TARGET make_seeds POST_BUILD COMMAND make_seeds seeds VERBATIM)
add_custom_target(fuzzing DEPENDS aspen_fuzz make_seeds)

# A short pass, the same each time. It starts with every kept finding.
foreach(target decoder fetch stand datagrams scans meshes mat gltf vrml vrml_codes recipes lists geojson workbook http)
  add_test(NAME Fuzz.${target} COMMAND ${here}/fuzz ${PROJECT_BINARY_DIR} ${target} -seed=1 -runs=500)
  set_tests_properties(Fuzz.${target} PROPERTIES TIMEOUT 300)
endforeach()

add_executable(sanitised_tests ${CMAKE_CURRENT_SOURCE_DIR}/animation/sanitised/any_bytes_test.cpp)
target_compile_options(sanitised_tests PRIVATE -O0)
aspen_link_with_clang(sanitised_tests ${address_checks})
target_link_libraries(sanitised_tests PRIVATE sanitised animation_kit GTest::gtest_main)
gtest_discover_tests(sanitised_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)

add_executable(threads_test ${here}/threads_test.cpp)
aspen_sanitise(threads_test -O0 -fsanitize=thread)
# plants/sway keeps no state between calls, and would take a minute here.
set(threaded "(wavelet|codec|animation)/|forest/build/(stand|models)|stream/udp/(hub|socket|udp_)")
aspen_sanitised_sources(threads_test ${threaded} FROM aspen_runtime aspen_authoring)
target_link_libraries(threads_test PRIVATE animation_kit Eigen3::Eigen)
# Clang 14's ThreadSanitizer cannot start where the kernel places libraries widely at random.
execute_process(COMMAND setarch -R true RESULT_VARIABLE cannot_fix_addresses ERROR_QUIET)
if(NOT cannot_fix_addresses)
  set(fixed_addresses setarch -R)
endif()
add_test(NAME Threads.DoNotRace COMMAND ${fixed_addresses} $<TARGET_FILE:threads_test>)
set_tests_properties(Threads.DoNotRace PROPERTIES TIMEOUT 300)

# Never built: it gives clang-tidy a plain compile command for each of these.
add_library(fuzz_for_lint OBJECT EXCLUDE_FROM_ALL ${fuzz_sources} ${here}/threads_test.cpp)
target_link_libraries(fuzz_for_lint PRIVATE aspen::authoring)

add_dependencies(aspen_tests fuzzing sanitised_tests threads_test)
