// Memory that is freed all at once, so that no destructor recurses over a deep term.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "consumer/kernel/budget.hpp"

namespace fpcc::kernel {

constexpr std::size_t max_integer_bits = 1024;

inline void require_small(const mpz_class& number) {
  if (mpz_size(number.get_mpz_t()) * GMP_NUMB_BITS > max_integer_bits)
    throw Error(Failure::exhausted, "an integer exceeds the limit of 1024 bits");
}

class Arena {
 public:
  explicit Arena(Budget& budget) : budget_(budget) {}
  [[nodiscard]] Budget& budget() const { return budget_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  template <class T>
  T* make(const T& object) {
    return std::construct_at(allocate<T>(1), object);
  }
  template <class T>
  std::span<T> array(std::size_t count) {
    T* items = allocate<T>(count);
    std::uninitialized_value_construct_n(items, count);
    return {items, count};
  }
  template <class T>
  std::span<T> copy(std::span<const T> items) {
    const std::span<T> copied = array<T>(items.size());
    std::ranges::copy(items, copied.begin());
    return copied;
  }
  // A read-only copy, which GMP never frees.
  mpz_srcptr number(const mpz_class& value) {
    require_small(value);
    const auto limbs =
        copy<mp_limb_t>({mpz_limbs_read(value.get_mpz_t()), mpz_size(value.get_mpz_t())});
    return mpz_roinit_n(make(__mpz_struct{}), limbs.data(), sgn(value) * std::ssize(limbs));
  }

 private:
  template <class T>
  T* allocate(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T>);
    // GMP may read one limb even of zero, so nothing is empty.
    const std::size_t bytes = (std::max<std::size_t>(count, 1) * sizeof(T) + 7) / 8 * 8;  // NOLINT
    budget_.allocate(bytes);
    size_ += bytes;
    if (bytes > free_.size()) grow(bytes);
    return reinterpret_cast<T*>(std::exchange(free_, free_.subspan(bytes)).data());
  }
  void grow(std::size_t at_least);

  Budget& budget_;
  std::vector<std::unique_ptr<void, void (*)(void*)>> blocks_;
  std::span<std::byte> free_;
  std::size_t size_ = 0;
};

}  // namespace fpcc::kernel
