#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>

// The first two give the number of bytes that a socket took, or -1 with errno set, as send() does.

namespace aspen::platform {

/// With `more_follows`, the bytes may wait to share a packet with the next.
std::ptrdiff_t send_text(int socket, std::string_view text, bool more_follows);

/// Sends up to `size` bytes of a file from `offset`, and none past its end. Linux does so without a copy.
std::ptrdiff_t send_file(int socket, int file, std::uint64_t offset, std::size_t size);

/// Runs `work` with SIGPIPE held off on this thread. sendfile has no flag to keep a client that has left
/// from raising it.
void without_sigpipe(const std::function<void()>& work);

}  // namespace aspen::platform
