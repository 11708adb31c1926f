#pragma once

#include <cstddef>
#include <functional>

namespace aspen {

/// `threads`, or the number of cores when that is 0.
unsigned thread_count(unsigned threads);

/// Calls `work(0)` to `work(count - 1)` on `threads` threads, or on one for each core when that is 0.
/// Items start in rising order. The first exception stops further items and is thrown again here.
void parallel_for(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& work);

}  // namespace aspen
