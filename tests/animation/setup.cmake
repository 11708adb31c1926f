set(here ${CMAKE_CURRENT_LIST_DIR})

# Makes inputs and measures errors. Unlike the tests themselves, it is optimised.
add_library(animation_kit STATIC ${here}/kit/random_inputs.cpp ${here}/kit/streams.cpp ${here}/kit/shape_bound.cpp)
target_compile_options(animation_kit PRIVATE -O1)
target_link_libraries(animation_kit PUBLIC aspen::authoring)
target_link_libraries(animation_tests PRIVATE animation_kit hwy::hwy)
