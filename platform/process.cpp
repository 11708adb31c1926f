#include "platform/process.h"

#include <sys/resource.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <csignal>
#include <cstdio>
#include <fstream>
#include <string>

#include "aspen/authoring/error.h"
#include "platform/linux_calls.h"

namespace aspen::platform {
namespace {

/// A size from Linux's /proc, or else from the column of `ps` that is nearest to it.
std::uint64_t size_of(pid_t process, const std::string& field, const std::string& column) {
  unsigned long long kibibytes = 0;
  if (uses_linux_calls()) {
    std::ifstream status("/proc/" + std::to_string(process) + "/status");
    for (std::string word; status >> word;) {
      if (word == field && status >> kibibytes) return 1024 * kibibytes;
    }
  }
  std::FILE* const table = popen(("ps -o " + column + "= -p " + std::to_string(process)).c_str(), "r");
  const bool is_read = table != nullptr && std::fscanf(table, "%llu", &kibibytes) == 1;
  if (table != nullptr) pclose(table);
  if (!is_read) throw Error("the system does not give the memory of process " + std::to_string(process));
  return 1024 * kibibytes;
}

}  // namespace

std::uint64_t peak_memory(pid_t process) {
  if (uses_linux_calls() || process != getpid()) return size_of(process, "VmHWM:", "rss");
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return std::uint64_t{1024} * usage.ru_maxrss;
#endif
}

std::uint64_t mapped_memory() { return size_of(getpid(), "VmSize:", "vsz"); }

std::uint64_t heap_in_use() {
#if defined(__GLIBC__) && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 233
  if (uses_linux_calls()) return mallinfo2().uordblks + mallinfo2().hblkhd;
#endif
  return peak_memory(getpid());
}

void trim_heap() {
#ifdef __GLIBC__
  if (uses_linux_calls()) malloc_trim(0);
#endif
}

void die_with_parent() {
#ifdef __linux__
  if (uses_linux_calls()) prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

}  // namespace aspen::platform
