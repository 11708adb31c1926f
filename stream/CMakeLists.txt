target_sources(aspen_runtime PRIVATE file_fetch.cpp link_meter.cpp range_planner.cpp)
if(NOT ASPEN_AUTHORING)
  return()
endif()

find_package(Boost 1.74 REQUIRED)
find_package(CURL 7.85 REQUIRED)
find_package(ZLIB REQUIRED)

target_sources(aspen_authoring PRIVATE byte_range.cpp gzip.cpp http_server.cpp open_file.cpp site.cpp)
target_link_libraries(aspen_authoring PRIVATE Boost::headers ZLIB::ZLIB)
# Beast is slow to optimise, and the server's time goes to the kernel.
set_source_files_properties(http_server.cpp TARGET_DIRECTORY aspen_authoring PROPERTIES ${lightly_optimised})

target_sources(aspen_authoring PRIVATE member.cpp shelf.cpp)
add_subdirectory(datagram)
add_subdirectory(link)
target_sources(aspen_authoring PRIVATE download.cpp http_client.cpp http_stream.cpp static_site.cpp)
target_link_libraries(aspen_authoring PRIVATE CURL::libcurl)
