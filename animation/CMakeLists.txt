aspen_folders(aspen_runtime . geometry figure)
# Highway compiles each of these once for every instruction set, by including it again.
set_source_files_properties(prediction.cpp window.cpp DIRECTORY ${PROJECT_SOURCE_DIR} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(ASPEN_AUTHORING)
  aspen_folders(aspen_authoring encode)
  target_link_libraries(aspen_authoring PRIVATE hwy::hwy)
endif()
