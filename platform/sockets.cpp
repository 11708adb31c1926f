#include "platform/sockets.h"

#include <pthread.h>
#include <sys/socket.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/sendfile.h>
#endif

#include <algorithm>
#include <array>
#include <csignal>

#include "platform/linux_calls.h"

namespace aspen::platform {

std::ptrdiff_t send_text(int socket, std::string_view text, [[maybe_unused]] bool more_follows) {
  int flags = 0;
#ifdef __linux__
  if (more_follows && uses_linux_calls()) flags = MSG_MORE;
#endif
  return send(socket, text.data(), text.size(), flags);
}

std::ptrdiff_t send_file(int socket, int file, std::uint64_t offset, std::size_t size) {
  auto place = static_cast<off_t>(offset);
#ifdef __linux__
  if (uses_linux_calls()) return sendfile(socket, file, &place, size);
#endif
  std::array<char, 1 << 16> block;
  const ssize_t count = pread(file, block.data(), std::min(size, block.size()), place);
  return count <= 0 ? count : send(socket, block.data(), count, 0);
}

void without_sigpipe(const std::function<void()>& work) {
  sigset_t broken_pipe, before, pending;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
  work();
  // A signal that is still pending would be delivered as soon as it was let through.
  if (int taken = 0; sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE) == 1)
    sigwait(&broken_pipe, &taken);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

}  // namespace aspen::platform
