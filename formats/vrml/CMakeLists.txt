include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)

target_sources(aspen_authoring PRIVATE
  coded_face_set.cpp coded_keys.cpp connectivity.cpp face_set.cpp geometry.cpp looks.cpp pack.cpp parser.cpp
  preamble.cpp precision.cpp primitives.cpp prototypes.cpp range_coder.cpp reader.cpp rewriter.cpp scene.cpp
  scene_writer.cpp sprays.cpp timeline.cpp tuple_code.cpp unpack.cpp writer.cpp)

file(GLOB decoders CONFIGURE_DEPENDS decoders/*.js)
aspen_embed(aspen_authoring formats/vrml/prototypes.h vrml_decoders ${decoders})
