add_library(aspen_c SHARED aspen.cpp fetching.cpp figures.cpp rigs.cpp)
add_library(aspen::c ALIAS aspen_c)
set_target_properties(aspen_c PROPERTIES OUTPUT_NAME aspen EXPORT_NAME c VERSION ${PROJECT_VERSION} SOVERSION 1
                      DEFINE_SYMBOL ASPEN_BUILDING_DLL
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_compile_definitions(aspen_c PRIVATE ASPEN_VERSION="${PROJECT_VERSION}")
target_include_directories(aspen_c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(aspen_c PRIVATE aspen_runtime)

# Only the C interface is exported, and not the runtime's symbols or the standard library's templates.
if(APPLE)
  target_link_options(aspen_c PRIVATE LINKER:-exported_symbol,_aspen_*)
elseif(MINGW)
  # So that the DLL needs none of the compiler's own beside it.
  target_link_options(aspen_c PRIVATE -static)
elseif(UNIX AND NOT EMSCRIPTEN)
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: aspen_*; local: *; };\n")
  target_link_options(aspen_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
endif()
