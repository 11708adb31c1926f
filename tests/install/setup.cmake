# Only so that clang-tidy knows how the samples are compiled. The tests below build them as a user would.
add_subdirectory(${PROJECT_SOURCE_DIR}/samples/programs samples EXCLUDE_FROM_ALL)

foreach(way Prefix Deb FetchContent)
  add_test(NAME Installing.${way} COMMAND ${CMAKE_CURRENT_LIST_DIR}/install_test.sh ${way} ${PROJECT_BINARY_DIR})
  set_tests_properties(Installing.${way} PROPERTIES TIMEOUT 600 COST 100)
endforeach()
# Both write the build's list of installed files.
set_tests_properties(Installing.Prefix Installing.Deb PROPERTIES RESOURCE_LOCK manifest)
