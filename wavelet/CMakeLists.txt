target_sources(aspen_runtime PRIVATE band.cpp cells.cpp filter_bank.cpp spline.cpp synthesis.cpp)
