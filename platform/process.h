#pragma once

#include <sys/types.h>

#include <cstdint>

// What the benchmarks and the tests ask of processes. Sizes are in bytes.

namespace aspen::platform {

/// The most memory that a process has had resident. Of another process, the fallback gives what it has now.
std::uint64_t peak_memory(pid_t process);

/// The address space that this process has mapped.
std::uint64_t mapped_memory();

/// What this process has taken from malloc. The fallback gives its peak memory.
std::uint64_t heap_in_use();

/// Gives freed memory back to the system, where the C library can.
void trim_heap();

/// Ends this process if its parent dies, where the system can.
void die_with_parent();

}  // namespace aspen::platform
