find_package(FastFloat REQUIRED)
find_package(Iconv REQUIRED)

target_sources(aspen_authoring PRIVATE
  allometry.cpp dressing.cpp finish_plant.cpp input_file.cpp line_skeleton.cpp loose_pieces.cpp mdd.cpp
  mtg_entities.cpp mtg_reader.cpp node_tree.cpp obj_reader.cpp output_file.cpp pc2.cpp point_cache.cpp
  text_file.cpp units.cpp)
target_link_libraries(aspen_authoring PRIVATE FastFloat::fast_float Iconv::Iconv)
