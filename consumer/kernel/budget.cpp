#include "consumer/kernel/budget.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <exception>

#include "consumer/kernel/arena.hpp"

namespace fpcc {

void Budget::exhaust(const char* what) {
  throw Error(Failure::exhausted, std::string("checking exceeds the limit on ") + what);
}

// Large blocks ask for large pages: page faults were two fifths of checking a long program.
void kernel::Arena::grow(std::size_t at_least) {
  constexpr std::size_t large_page = 2 << 20;
  const std::size_t unit = size_ < large_page ? 1 << 14 : large_page;
  // The budget does not see the unused end of a block, so that must be a small part of it.
  const std::size_t bytes = (8 * at_least / unit + 1) * unit;
  void* block =
      blocks_.emplace_back(std::aligned_alloc(unit == large_page ? unit : 8, bytes), std::free)
          .get();
  if (block == nullptr)
    throw Error(Failure::exhausted, "the system has no more memory for checking");
  if (unit == large_page) madvise(block, bytes, MADV_HUGEPAGE);
  free_ = {static_cast<std::byte*>(block), bytes};
}

void run_with_stack(std::size_t depth, const std::function<void()>& work) {
  // Generous enough for sanitizer builds. Pages that are never reached cost nothing.
  constexpr std::size_t bytes_per_nesting = 2048;
  constexpr std::size_t spare_bytes = 1 << 20;
  depth = std::min(depth, SIZE_MAX / 2 / bytes_per_nesting);
  std::exception_ptr failure;
  std::function<void()> guarded = [&] {
    try {
      work();
    } catch (...) {
      failure = std::current_exception();
    }
  };
  const auto start = [](void* function) -> void* {
    (*static_cast<std::function<void()>*>(function))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_t thread{};
  pthread_attr_init(&attributes);
  const bool started =
      pthread_attr_setstacksize(&attributes, depth * bytes_per_nesting + spare_bytes) == 0 &&
      pthread_create(&thread, &attributes, start, &guarded) == 0;
  pthread_attr_destroy(&attributes);
  if (!started) throw Error(Failure::exhausted, "the system has no room for the checker's stack");
  pthread_join(thread, nullptr);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace fpcc
