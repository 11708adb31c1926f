cmake_minimum_required(VERSION 3.22)
project(aspen VERSION 0.1.0 LANGUAGES CXX)

option(ASPEN_AUTHORING "Build the encoder, the readers, the server and the aspen program" ON)
option(ASPEN_TESTS "Build the tests" OFF)
option(ASPEN_BENCH "Build the benchmarks" OFF)
option(ASPEN_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Encoder and decoder derive the same tables from doubles, so no compiler may fuse their operations.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno
                    $<$<BOOL:${ASPEN_WERROR}>:-Werror>)

find_package(hwy REQUIRED)

# Each folder adds its sources to one of these two libraries.
add_library(aspen_runtime STATIC)
add_library(aspen::runtime ALIAS aspen_runtime)
target_include_directories(aspen_runtime PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_features(aspen_runtime PUBLIC cxx_std_20)
target_link_libraries(aspen_runtime PRIVATE hwy::hwy)

if(ASPEN_AUTHORING)
  find_package(Eigen3 REQUIRED NO_MODULE)
  find_package(fmt REQUIRED)
  find_package(Threads REQUIRED)
  add_library(aspen_authoring STATIC)
  add_library(aspen::authoring ALIAS aspen_authoring)
  target_link_libraries(aspen_authoring PUBLIC aspen_runtime PRIVATE Eigen3::Eigen fmt::fmt Threads::Threads)
endif()

add_subdirectory(wavelet)
add_subdirectory(codec)
add_subdirectory(animation)

if(ASPEN_AUTHORING)
  add_subdirectory(sway)
  add_subdirectory(formats)
  add_subdirectory(growth)
  add_subdirectory(stream)
  add_subdirectory(viewer)
  add_subdirectory(cli)
endif()
if(ASPEN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ASPEN_BENCH)
  add_subdirectory(bench)
endif()
