# What a client of a stand needs. It keeps the runtime's rules, but stays out of the single-file decoder.
add_library(aspen_forest STATIC)
add_library(aspen::forest ALIAS aspen_forest)
aspen_folders(aspen_forest .)
target_link_libraries(aspen_forest PUBLIC aspen_runtime)
set_target_properties(aspen_forest PROPERTIES POSITION_INDEPENDENT_CODE ON)

if(ASPEN_AUTHORING)
  target_link_libraries(aspen_authoring PUBLIC aspen_forest)
  # A stand's time goes to its models.
  aspen_folders(aspen_authoring LEVEL 1 build net)
  aspen_embed(aspen_authoring forest/build/species_table.h species_table ${PROJECT_SOURCE_DIR}/samples/species.csv)
endif()
