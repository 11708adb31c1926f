# A project of its own, as yours would be: cmake -S samples/grove -B grove-build
cmake_minimum_required(VERSION 3.22)
project(aspen_grove LANGUAGES C)

if(NOT TARGET aspen::c)
  find_package(aspen REQUIRED COMPONENTS c)
endif()
find_package(PkgConfig REQUIRED)
pkg_check_modules(grove_needs REQUIRED IMPORTED_TARGET glfw3 epoxy stb libcurl)

add_executable(grove grove.c download.c drawing.c)
target_link_libraries(grove PRIVATE aspen::c PkgConfig::grove_needs m)
