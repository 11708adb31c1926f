find_package(ZLIB REQUIRED)
target_link_libraries(codec_tests PRIVATE ZLIB::ZLIB)
