target_sources(aspen_authoring PRIVATE beams.cpp drag.cpp dynamics.cpp eddies.cpp posing.cpp sway.cpp weak_wood.cpp wind.cpp wind_record.cpp)
