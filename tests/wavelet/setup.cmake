target_link_libraries(wavelet_tests PRIVATE hwy::hwy)
