target_sources(aspen_runtime PRIVATE decoder.cpp farthest_first.cpp mesh_graph.cpp plant_graph.cpp
               plant_nodes.cpp player.cpp prediction.cpp received.cpp reel_layout.cpp reel_terms.cpp
               row_pool.cpp segment_cache.cpp segment_decoder.cpp strand_layout.cpp strand_reader.cpp
               transform.cpp)
if(ASPEN_AUTHORING)
  target_sources(aspen_authoring PRIVATE appearance_sections.cpp coefficient_search.cpp decoded_clip.cpp encoder.cpp
                 motion_encoder.cpp predictor_fit.cpp quantiser.cpp reel_fit.cpp reel_writer.cpp
                 strand_writer.cpp)
  target_link_libraries(aspen_authoring PRIVATE hwy::hwy)
endif()
