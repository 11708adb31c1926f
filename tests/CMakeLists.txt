find_package(GTest REQUIRED)
include(GoogleTest)

# One program for each folder of tests, made of every .cpp file in it.
function(aspen_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${folder}_tests ${sources})
  # The tests' own code is not where the time goes, and it builds far faster unoptimised.
  target_compile_options(${folder}_tests PRIVATE -O0)
  target_compile_definitions(${folder}_tests PRIVATE ASPEN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${folder}_tests PRIVATE aspen::authoring fmt::fmt GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endfunction()

foreach(folder wavelet codec animation dressing sway formats vrml growth stream datagram forest golden c_api cli install)
  aspen_add_tests(${folder})
  include(${CMAKE_CURRENT_SOURCE_DIR}/${folder}/setup.cmake OPTIONAL)
endforeach()
include(${CMAKE_CURRENT_SOURCE_DIR}/comparison/setup.cmake OPTIONAL)
include(${CMAKE_CURRENT_SOURCE_DIR}/viewer/setup.cmake OPTIONAL)
include(${CMAKE_CURRENT_SOURCE_DIR}/fuzz/setup.cmake)
