# Parts of the libraries again, built by clang, which alone has libFuzzer. In a program these objects take the place
# of the libraries' own, and the libraries supply the rest.
find_program(ASPEN_CLANG NAMES clang++-14 clang++ REQUIRED)
set(ignored ${CMAKE_CURRENT_LIST_DIR}/ignored.txt)

set(launcher ${CMAKE_CURRENT_LIST_DIR}/with_clang)

# aspen_link_with_clang(TARGET FLAGS...)
function(aspen_link_with_clang target)
  set_target_properties(${target} PROPERTIES CXX_LINKER_LAUNCHER "${launcher};${ASPEN_CLANG}")
  # Where the kernel places programs widely at random, clang 14's runtimes collide with them.
  target_link_options(${target} PRIVATE ${ARGN} -w -no-pie)
endfunction()

# aspen_sanitise(TARGET FLAGS...)
function(aspen_sanitise target)
  string(JOIN " " compiler ${CMAKE_CXX_COMPILER_LAUNCHER} ${ASPEN_CLANG})
  # A second compile command would make clang-tidy check each file twice.
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF CXX_COMPILER_LAUNCHER "${launcher};${compiler}")
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS HWY_COMPILE_ONLY_STATIC)
  target_compile_options(${target} PRIVATE ${ARGN} -w -gline-tables-only -fpch-instantiate-templates
                                           "SHELL:-Xclang -fno-pch-timestamp")
  target_link_libraries(${target} PRIVATE hwy::hwy fmt::fmt)
  aspen_link_with_clang(${target} ${ARGN})
endfunction()

# aspen_sanitised_sources(TARGET PATTERN [EXCEPT PATTERN] FROM LIBRARIES...) adds the sources whose paths match.
function(aspen_sanitised_sources target pattern)
  cmake_parse_arguments("" "" EXCEPT FROM ${ARGN})
  foreach(library IN LISTS _FROM)
    get_target_property(folder ${library} SOURCE_DIR)
    get_target_property(sources ${library} SOURCES)
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${folder})
      cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE name)
      if(name MATCHES "^(${pattern}).*\\.cpp$" AND NOT name MATCHES "^(${_EXCEPT})\\.cpp$")
        target_sources(${target} PRIVATE ${source})
        get_source_file_property(stands_alone ${source} TARGET_DIRECTORY ${library} SKIP_UNITY_BUILD_INCLUSION)
        if(NOT stands_alone)
          # Most of the time goes to the same templates again, so a folder's files are compiled together.
          cmake_path(GET name PARENT_PATH group)
          if(library STREQUAL "aspen_runtime")
            string(REGEX MATCH "^[a-z]+" group ${name})
          endif()
          string(MAKE_C_IDENTIFIER ${group} group)
          set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
      endif()
    endforeach()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_precompile_headers(${target} PRIVATE ${common_headers} <fmt/format.h>)
endfunction()

set(address_checks -O1 -fsanitize=address,undefined,float-cast-overflow,fuzzer-no-link -fno-sanitize-recover=all
                   -fno-sanitize=vptr,function -fsanitize-ignorelist=${ignored} -fsanitize-coverage-ignorelist=${ignored})

# All of the runtime and the forest's client, and every reader. Writers and encoders take no stranger's bytes.
set(readers formats/ plants/allometry plants/growth/ "animation/encode/(recording|rig_clip|seekable_clip)" forest/inventory/
            forest/build/species_map tools/link_test/trace "stream/http/(byte_range|gzip|site)"
            "stream/udp/(asset|congestion|delivery|hub|packer|receiver|sender|wire)")
set(others "formats/[a-z]+/[a-z_]*writer" formats/vrml/sprays "formats/gltf/(glb|plant)_[a-z]+" formats/io/output_file
           "formats/mesh/(mesh_sequence|pixels)" "formats/(aspen_file|description|export|source)")
list(JOIN readers | readers)
list(JOIN others | others)
add_library(sanitised OBJECT)
aspen_sanitise(sanitised ${address_checks})
aspen_sanitised_sources(sanitised . FROM aspen_runtime aspen_forest)
aspen_sanitised_sources(sanitised ${readers} EXCEPT ${others} FROM aspen_authoring aspen_tools)
# It is nearly all the JSON library, which takes half a minute to optimise here.
aspen_optimise(sanitised 0 ${PROJECT_SOURCE_DIR}/formats/gltf/gltf_model.cpp)
