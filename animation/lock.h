#pragma once

#include <mutex>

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

/// Holds a lock beside other readers. std::shared_lock is missing wherever std::shared_mutex is.
class Reading {
 public:
  explicit Reading(Lock& lock) : lock_(lock) { lock_.lock_shared(); }
  ~Reading() { lock_.unlock_shared(); }
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

 private:
  Lock& lock_;
};

using Writing = std::lock_guard<Lock>;

}  // namespace aspen
