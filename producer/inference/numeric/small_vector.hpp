// A vector that keeps its first few elements inside itself. Linear forms are short and are copied
// all the time, so with std::vector a third of the analysis would be allocation.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace fpcc::inference {

template <typename Element, std::size_t Capacity>
class SmallVector {
 public:
  [[nodiscard]] std::span<Element> view() {
    return spilled_.empty() ? std::span(inside_).first(count_) : std::span(spilled_);
  }
  [[nodiscard]] std::span<const Element> view() const {
    return spilled_.empty() ? std::span(inside_).first(count_) : std::span(spilled_);
  }

  void insert(std::size_t place, Element element) {
    if (count_ == Capacity) {
      spilled_.assign(inside_.begin(), inside_.end());
      count_ = 0;
    }
    if (!spilled_.empty()) {
      spilled_.insert(spilled_.begin() + static_cast<std::ptrdiff_t>(place), element);
      return;
    }
    for (std::size_t i = count_++; i > place; --i) inside_[i] = inside_[i - 1];
    inside_[place] = element;
  }

  void erase(std::size_t place) {
    if (!spilled_.empty()) {
      spilled_.erase(spilled_.begin() + static_cast<std::ptrdiff_t>(place));
      return;
    }
    --count_;
    for (std::size_t i = place; i < count_; ++i) inside_[i] = inside_[i + 1];
  }

  bool operator==(const SmallVector& other) const {
    return std::ranges::equal(view(), other.view());
  }
  auto operator<=>(const SmallVector& other) const {
    const auto mine = view();
    const auto theirs = other.view();
    return std::lexicographical_compare_three_way(mine.begin(), mine.end(), theirs.begin(),
                                                  theirs.end());
  }

 private:
  std::size_t count_ = 0;  // 0 while the elements are spilled
  std::array<Element, Capacity> inside_{};
  std::vector<Element> spilled_;
};

}  // namespace fpcc::inference
