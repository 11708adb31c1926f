find_package(FastFloat REQUIRED)
find_package(Iconv REQUIRED)
find_package(TinyGLTF REQUIRED)
find_package(ZLIB REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)

aspen_folders(aspen_authoring io text scans mesh gltf vrml .)
target_include_directories(aspen_authoring SYSTEM PRIVATE ${MATIO_INCLUDE_DIR})
target_link_libraries(aspen_authoring PRIVATE FastFloat::fast_float Iconv::Iconv TinyGLTF::TinyGLTF ZLIB::ZLIB
                      ${MATIO_LIBRARY})

file(GLOB decoders CONFIGURE_DEPENDS vrml/decoders/*.js)
aspen_embed(aspen_authoring formats/vrml/prototypes.h vrml_decoders ${decoders})
