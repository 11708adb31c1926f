# What a client of a stand needs. It keeps the runtime's rules, but stays out of the single-file decoder.
add_library(aspen_forest STATIC)
add_library(aspen::forest ALIAS aspen_forest)
aspen_folders(aspen_forest .)
target_link_libraries(aspen_forest PUBLIC aspen_runtime)
set_target_properties(aspen_forest PROPERTIES POSITION_INDEPENDENT_CODE ON)

if(ASPEN_AUTHORING)
  target_link_libraries(aspen_authoring PUBLIC aspen_forest)
  # A stand's time goes to its models.
  aspen_folders(aspen_authoring LEVEL 1 inventory build net)
  aspen_embed(aspen_authoring forest/build/species_table.h species_table ${PROJECT_SOURCE_DIR}/samples/species.csv)
  aspen_embed(aspen_authoring forest/inventory/species_names.h species_name_table
              ${PROJECT_SOURCE_DIR}/samples/species_names.csv)
  find_path(GEOGRAPHIC_INCLUDE_DIR GeographicLib/Geodesic.hpp REQUIRED)
  find_library(GEOGRAPHIC_LIBRARY GeographicLib REQUIRED)
  target_include_directories(aspen_authoring SYSTEM PRIVATE ${GEOGRAPHIC_INCLUDE_DIR})
  target_link_libraries(aspen_authoring PRIVATE ${GEOGRAPHIC_LIBRARY})
endif()
