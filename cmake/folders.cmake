# aspen_folders(TARGET [LEVEL n] FOLDERS...) builds every .cpp file of those folders into TARGET, so a file's path
# decides which library has it. LEVEL is a lower level of optimisation, for code that is slow to build and is not
# where a program's time goes.
function(aspen_folders target)
  cmake_parse_arguments("" "" LEVEL "" ${ARGN})
  foreach(folder IN LISTS _UNPARSED_ARGUMENTS)
    cmake_path(ABSOLUTE_PATH folder NORMALIZE)
    cmake_path(APPEND folder *.cpp OUTPUT_VARIABLE pattern)
    file(GLOB sources CONFIGURE_DEPENDS ${pattern})
    target_sources(${target} PRIVATE ${sources})
    if(DEFINED _LEVEL)
      aspen_optimise(${target} ${_LEVEL} ${sources})
    endif()
  endforeach()
endfunction()

# aspen_optimise(TARGET LEVEL SOURCES...)
function(aspen_optimise target level)
  # A precompiled header suits only the level of optimisation that it was made at.
  set_source_files_properties(${ARGN} TARGET_DIRECTORY ${target}
                              PROPERTIES COMPILE_OPTIONS -O${level} SKIP_PRECOMPILE_HEADERS ON)
endfunction()
