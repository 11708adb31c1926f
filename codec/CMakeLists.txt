target_sources(aspen_runtime PRIVATE appearance_codec.cpp branch_code.cpp chunk.cpp chunk_scanner.cpp
               corner_codec.cpp file_index.cpp header.cpp huffman.cpp mesh_codec.cpp plant.cpp
               plant_decoder.cpp section_store.cpp symbols.cpp)
if(ASPEN_AUTHORING)
  target_sources(aspen_authoring PRIVATE curve_fit.cpp packing.cpp parallel.cpp plant_encoder.cpp plant_fit.cpp
                 radius_fit.cpp validation.cpp)
endif()
