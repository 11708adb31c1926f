cmake_minimum_required(VERSION 3.22)
project(written_for_aspen_1_0 LANGUAGES C CXX)

add_subdirectory(samples)
find_package(aspen 1.0 REQUIRED COMPONENTS c runtime authoring)

add_executable(fetch fetch.cpp)
target_link_libraries(fetch PRIVATE aspen::runtime)
add_executable(visit visit.cpp)
target_link_libraries(visit PRIVATE aspen::forest)
foreach(program clients names remote_stand scene wind)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE aspen::authoring)
endforeach()
