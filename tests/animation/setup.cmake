set(here ${CMAKE_CURRENT_LIST_DIR})

# Makes inputs and measures errors. Unlike the tests themselves, it is optimised.
add_library(animation_kit STATIC ${here}/kit/random_inputs.cpp ${here}/kit/streams.cpp ${here}/kit/shape_bound.cpp)
target_compile_options(animation_kit PRIVATE -O1)
target_link_libraries(animation_kit PUBLIC aspen::authoring)
target_link_libraries(animation_tests PRIVATE animation_kit hwy::hwy)

# The runtime again, under AddressSanitizer and UBSan. Its objects take the place of the library's.
set(sanitise -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
get_target_property(runtime aspen_runtime SOURCES)
add_library(sanitised_runtime OBJECT ${runtime})
# A second compile command would make clang-tidy check each file twice.
set_target_properties(sanitised_runtime PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(sanitised_runtime PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(sanitised_runtime PRIVATE ${sanitise} -O0 -g1)
target_compile_definitions(sanitised_runtime PRIVATE _GLIBCXX_ASSERTIONS HWY_COMPILE_ONLY_STATIC)
target_link_libraries(sanitised_runtime PRIVATE hwy::hwy)

add_executable(sanitised_tests $<TARGET_OBJECTS:sanitised_runtime> ${here}/sanitised/any_bytes_test.cpp)
target_compile_options(sanitised_tests PRIVATE -O0)
target_link_options(sanitised_tests PRIVATE ${sanitise})
target_link_libraries(sanitised_tests PRIVATE animation_kit GTest::gtest_main)
gtest_discover_tests(sanitised_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
