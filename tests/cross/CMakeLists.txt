# A game's project, which builds Aspen's runtime with its own. cross_test.sh builds it for other systems.
cmake_minimum_required(VERSION 3.22)
project(aspen_cross LANGUAGES C CXX)
set(aspen ${CMAKE_CURRENT_SOURCE_DIR}/../..)

option(BRINGS_HIGHWAY "Fetch Highway here, and do not leave that to Aspen" OFF)
if(BRINGS_HIGHWAY)
  foreach(extra CONTRIB EXAMPLES TESTS)
    set(HWY_ENABLE_${extra} OFF CACHE BOOL "")
  endforeach()
  include(FetchContent)
  FetchContent_Declare(our_own_highway SOURCE_DIR ${HIGHWAY_SOURCE})
  FetchContent_MakeAvailable(our_own_highway)
else()
  set(FETCHCONTENT_SOURCE_DIR_HIGHWAY ${HIGHWAY_SOURCE})
endif()

add_subdirectory(${aspen} aspen)

add_executable(play_golden play_golden.cpp ${aspen}/tests/golden/listing.cpp)
target_link_libraries(play_golden PRIVATE aspen::forest)
target_compile_options(play_golden PRIVATE -O0)
add_executable(player ${aspen}/samples/programs/player.c)
target_link_libraries(player PRIVATE aspen::c)
