# A project of its own, as yours would be: cmake -S samples/programs -B sample-build
cmake_minimum_required(VERSION 3.22)
project(aspen_samples LANGUAGES C CXX)

set(ASPEN_GIT_URL "" CACHE STRING "Fetch and build Aspen from here, and do not look for an installed one")
if(ASPEN_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(aspen GIT_REPOSITORY ${ASPEN_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(aspen)
elseif(NOT TARGET aspen::c)
  find_package(aspen 1.0 REQUIRED)
endif()

add_executable(player player.c)
target_link_libraries(player PRIVATE aspen::c)

add_executable(partial_playback partial_playback.cpp)
target_link_libraries(partial_playback PRIVATE aspen::runtime)

if(TARGET aspen::authoring)
  add_executable(encoder encoder.cpp)
  target_link_libraries(encoder PRIVATE aspen::authoring)
endif()
