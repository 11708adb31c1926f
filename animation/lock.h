#pragma once

#include <version>

#if defined(_WIN32) && defined(__GLIBCXX__) && !defined(_GLIBCXX_HAS_GTHREADS)
#include <windows.h>
#elif !defined(__wasm__) || defined(__wasm_atomics__)
#include <shared_mutex>
#endif

namespace aspen {

#if defined(_WIN32) && defined(__GLIBCXX__) && !defined(_GLIBCXX_HAS_GTHREADS)
/// Before GCC 13, MinGW's own thread model has no std::shared_mutex.
class Lock {
 public:
  void lock() { AcquireSRWLockExclusive(&lock_); }
  void unlock() { ReleaseSRWLockExclusive(&lock_); }
  void lock_shared() { AcquireSRWLockShared(&lock_); }
  void unlock_shared() { ReleaseSRWLockShared(&lock_); }

 private:
  SRWLOCK lock_ = SRWLOCK_INIT;
};
#elif !defined(__wasm__) || defined(__wasm_atomics__)
using Lock = std::shared_mutex;
#else
/// This module has no threads, and a download should not carry their stubs.
struct Lock {
  void lock() {}
  void unlock() {}
  void lock_shared() {}
  void unlock_shared() {}
};
#endif

/// Each holds a lock for as long as it lives: one beside other readers, and the other alone.
class Reading {
 public:
  explicit Reading(Lock& lock) : lock_(lock) { lock_.lock_shared(); }
  ~Reading() { lock_.unlock_shared(); }
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

 private:
  Lock& lock_;
};

class Writing {
 public:
  explicit Writing(Lock& lock) : lock_(lock) { lock_.lock(); }
  ~Writing() { lock_.unlock(); }
  Writing(const Writing&) = delete;
  Writing& operator=(const Writing&) = delete;

 private:
  Lock& lock_;
};

}  // namespace aspen
