target_sources(aspen_runtime PRIVATE plant.cpp)
if(ASPEN_AUTHORING)
  target_sources(aspen_authoring PRIVATE parallel.cpp)
endif()
