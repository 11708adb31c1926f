cmake_minimum_required(VERSION 3.22)
project(aspen VERSION 1.0.0 DESCRIPTION "A codec that streams swaying trees and deforming meshes" LANGUAGES C CXX)

option(ASPEN_AUTHORING "Build the encoder, the readers, the server and the aspen program" ${PROJECT_IS_TOP_LEVEL})
option(ASPEN_FFTW "Build aspen compare, which links FFTW and so puts the program under the GPL" OFF)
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
include(cmake/embed.cmake)
include(cmake/folders.cmake)

# Each folder adds its sources to one of these two libraries.
add_library(aspen_runtime STATIC)
add_library(aspen::runtime ALIAS aspen_runtime)
target_include_directories(aspen_runtime PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR};${PROJECT_SOURCE_DIR}/compat>")
# It goes into shared libraries: Aspen's own, and engines' plug-ins.
set_target_properties(aspen_runtime PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(aspen_runtime PRIVATE -fno-semantic-interposition)
target_compile_features(aspen_runtime PUBLIC cxx_std_20)
target_link_libraries(aspen_runtime PRIVATE hwy::hwy)

if(ASPEN_AUTHORING)
  find_package(Eigen3 REQUIRED NO_MODULE)
  find_package(fmt REQUIRED)
  find_package(Threads REQUIRED)
  add_library(aspen_authoring STATIC)
  add_library(aspen::authoring ALIAS aspen_authoring)
  target_link_libraries(aspen_authoring PUBLIC aspen_runtime PRIVATE Eigen3::Eigen fmt::fmt Threads::Threads)
  # Parsing these takes about half of a typical file's time.
  set(common_headers <algorithm> <array> <bit> <charconv> <cmath> <cstring> <deque> <filesystem> <functional> <map>
      <memory> <numbers> <numeric> <optional> <set> <span> <string> <unordered_map> <variant> <vector>)
  target_precompile_headers(aspen_runtime PRIVATE ${common_headers})
  target_precompile_headers(aspen_authoring PRIVATE ${common_headers})
endif()

add_subdirectory(wavelet)
add_subdirectory(codec)
add_subdirectory(animation)
add_subdirectory(stream)
add_subdirectory(forest)
add_subdirectory(c_api)

if(ASPEN_AUTHORING)
  add_subdirectory(platform)
  add_subdirectory(plants)
  add_subdirectory(formats)
  add_subdirectory(viewer)
  add_subdirectory(tools)
  add_subdirectory(samples)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()
if(ASPEN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
