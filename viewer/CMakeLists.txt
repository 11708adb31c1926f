set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(out ${CMAKE_CURRENT_BINARY_DIR})

# The modules' own code as a native target, for the tests and clang-tidy.
add_library(aspen_viewer_native STATIC EXCLUDE_FROM_ALL)
aspen_folders(aspen_viewer_native LEVEL 0 wasm wasm/forest)
target_link_libraries(aspen_viewer_native PUBLIC aspen::forest)

# aspen_viewer_library(TARGET FILES...) makes a library whose viewer_files() gives those files.
function(aspen_viewer_library target)
  add_library(${target} STATIC EXCLUDE_FROM_ALL)
  set_target_properties(${target} PROPERTIES LINKER_LANGUAGE CXX)
  aspen_embed(${target} viewer/viewer_files.h viewer_files ${ARGN})
endfunction()

set(has_tools OFF)
if(ASPEN_VIEWER)
  find_program(ASPEN_EMXX em++)
  find_program(ASPEN_NPM npm)
  if(EXISTS "${ASPEN_EMXX}" AND EXISTS "${ASPEN_NPM}")
    set(has_tools ON)
  elseif(ASPEN_VIEWER STREQUAL AUTO)
    message(NOTICE "Emscripten (em++) or npm is missing, so aspen is built without its viewer")
  else()
    message(FATAL_ERROR "The viewer needs Emscripten (em++) and npm: install them, or give -DASPEN_VIEWER=OFF")
  endif()
endif()
if(NOT has_tools)
  aspen_viewer_library(aspen_viewer)
  return()
endif()

include(modules.cmake)
include(scripts.cmake)
aspen_viewer_library(aspen_viewer ${here}/index.html ${here}/viewer.css ${out}/viewer.js
                     ${here}/forest.html ${out}/forest.js)
add_dependencies(aspen_viewer_viewer_files aspen_modules)
