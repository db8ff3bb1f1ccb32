// A set of variables, as bits.
#pragma once

#include <cstdint>
#include <vector>

#include "producer/inference/routine.hpp"

namespace fpcc::inference {

class VariableSet {
 public:
  [[nodiscard]] bool contains(Variable variable) const {
    return variable / 64 < words_.size() && (words_[variable / 64] & bit(variable)) != 0;
  }
  [[nodiscard]] bool is_empty() const {
    return std::ranges::all_of(words_, [](std::uint64_t word) { return word == 0; });
  }
  [[nodiscard]] bool meets(const Linear& form) const {
    return std::ranges::any_of(form.terms(), [this](auto term) { return contains(term.unknown); });
  }

  void insert(Variable variable) {
    if (variable / 64 >= words_.size()) words_.resize(variable / 64 + 1);
    words_[variable / 64] |= bit(variable);
  }
  void erase(Variable variable) {
    if (variable / 64 < words_.size()) words_[variable / 64] &= ~bit(variable);
  }
  void erase(const VariableSet& other) {
    for (std::size_t i = 0; i < std::min(words_.size(), other.words_.size()); ++i)
      words_[i] &= ~other.words_[i];
  }
  // Whether anything was added.
  bool absorb(const VariableSet& other) {
    if (other.words_.size() > words_.size()) words_.resize(other.words_.size());
    std::uint64_t added = 0;
    for (std::size_t i = 0; i < other.words_.size(); ++i) {
      added |= other.words_[i] & ~words_[i];
      words_[i] |= other.words_[i];
    }
    return added != 0;
  }

 private:
  static std::uint64_t bit(Variable variable) { return std::uint64_t{1} << (variable % 64); }

  std::vector<std::uint64_t> words_;
};

}  // namespace fpcc::inference
