# What a client of a stand needs. It keeps the runtime's rules, but stays out of the single-file decoder.
add_library(aspen_forest STATIC manifest.cpp pool_layout.cpp section_file.cpp sight.cpp survey.cpp tile.cpp visit.cpp
            wind.cpp)
add_library(aspen::forest ALIAS aspen_forest)
target_link_libraries(aspen_forest PUBLIC aspen_runtime)

if(ASPEN_AUTHORING)
  include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
  target_link_libraries(aspen_authoring PUBLIC aspen_forest)
  set(planting instancing.cpp models.cpp plant_list.cpp pooling.cpp quantisation.cpp species_map.cpp stand.cpp
               stand_folder.cpp text_lists.cpp tiling.cpp)
  list(TRANSFORM planting PREPEND planting/)
  set(sources ${planting} streaming/remote_stand.cpp streaming/stand_scene.cpp)
  target_sources(aspen_authoring PRIVATE ${sources})
  # These build much faster so, and a stand's time goes to its models.
  set_source_files_properties(${sources} TARGET_DIRECTORY aspen_authoring PROPERTIES ${lightly_optimised})
  aspen_embed(aspen_authoring forest/planting/species_table.h species_table ${PROJECT_SOURCE_DIR}/samples/species.csv)
endif()
