# aspen_embed(TARGET HEADER FUNCTION FILES...) builds FILES into TARGET. It defines the FUNCTION that HEADER
# declares, which maps each file's name to its content.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(aspen_embed target header function)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${target}_${function}.cpp)
    add_custom_command(
      OUTPUT ${source}
      COMMAND ${CMAKE_COMMAND} -Dsource=${source} -Dheader=${header} -Dfunction=${function} "-Dfiles=${ARGN}"
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMENT "Embedding ${function}"
      VERBATIM)
    add_library(${target}_${function} OBJECT EXCLUDE_FROM_ALL ${source})
    target_include_directories(${target}_${function} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}_${function}>)
    add_dependencies(${target} ${target}_${function})
  endfunction()
  return()
endif()

set(entries "")
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  file(SIZE ${file} size)
  file(READ ${file} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  string(APPEND entries "      {\"${name}\", {\"${escaped}\", ${size}}},\n")
endforeach()
file(WRITE ${source} "#include \"${header}\"

std::map<std::string_view, std::string_view> aspen::${function}() {
  return {
${entries}  };
}
")
