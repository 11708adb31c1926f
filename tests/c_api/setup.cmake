target_link_libraries(c_api_tests PRIVATE aspen::c animation_kit)
