find_package(FastFloat REQUIRED)
find_package(Iconv REQUIRED)
find_package(TinyGLTF REQUIRED)
find_package(ZLIB REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)

target_sources(aspen_authoring PRIVATE
  allometry.cpp aspen_file.cpp budget.cpp cylinder_writer.cpp cylinders.cpp description.cpp dressing_file.cpp
  export.cpp file_kind.cpp finish_plant.cpp gzip.cpp input_file.cpp line_skeleton.cpp loose_pieces.cpp
  mat_reader.cpp mdd.cpp mtg_entities.cpp mtg_reader.cpp node_tree.cpp obj_reader.cpp obj_sequence.cpp
  obj_writer.cpp output_file.cpp pc2.cpp plant_sampling.cpp ply_reader.cpp point_cache.cpp recording.cpp
  source.cpp table.cpp table_columns.cpp table_reader.cpp text_file.cpp units.cpp
  wind_reader.cpp)
target_include_directories(aspen_authoring SYSTEM PRIVATE ${MATIO_INCLUDE_DIR})
target_link_libraries(aspen_authoring PRIVATE FastFloat::fast_float Iconv::Iconv ZLIB::ZLIB ${MATIO_LIBRARY})

target_sources(aspen_authoring PRIVATE
  glb_file.cpp glb_mesh.cpp glb_plant.cpp gltf_animation.cpp gltf_document.cpp gltf_materials.cpp
  gltf_reader.cpp gltf_scene.cpp image_file.cpp mat_limits.cpp plant_skin.cpp plant_textures.cpp)
target_link_libraries(aspen_authoring PRIVATE TinyGLTF::TinyGLTF)
add_subdirectory(vrml)
