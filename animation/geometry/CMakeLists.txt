target_sources(aspen_runtime PRIVATE anchor.cpp canopy.cpp dressing.cpp rig.cpp surface.cpp tube_mesh.cpp)
