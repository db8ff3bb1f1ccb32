// Which bytes each pointer may reach. This takes every access to stay inside its object, which the
// obligations then prove.
#pragma once

#include "producer/c/ir/builder.hpp"

namespace fpcc::c {

// From `low` up to but not including `high`.
struct Bytes {
  ObjectId object;
  std::int64_t low;
  std::int64_t high;
  bool operator==(const Bytes&) const = default;
};

struct Target {
  Bytes window;  // the object, or the member, that the pointer must stay inside
  // The pointer is at `at` plus some multiple of `stride`.
  std::int64_t at = 0;
  std::int64_t stride = 0;
  bool operator==(const Target&) const = default;
};

class PointsTo {
 public:
  PointsTo(const Module& module, const Function& function);

  [[nodiscard]] const std::vector<Target>& targets(Value pointer) const {
    return targets_[pointer];
  }
  [[nodiscard]] std::vector<Bytes> reached(Value pointer, Word width) const;  // with no width, all
  [[nodiscard]] std::vector<Bytes> read_by(const Instruction& instruction) const;
  [[nodiscard]] std::vector<Bytes> written_by(const Instruction& instruction) const;
  [[nodiscard]] bool may_overlap(const Bytes& a, const Bytes& b) const;
  [[nodiscard]] bool may_overlap(const std::vector<Bytes>& some, const Bytes& other) const;

 private:
  struct Content {
    Bytes cell;
    std::vector<Target> targets;
  };

  [[nodiscard]] Bytes whole(ObjectId object) const;
  [[nodiscard]] std::vector<Bytes> passed(const Instruction& call, bool only_writable) const;
  [[nodiscard]] std::vector<Target> loaded(const Instruction& load) const;
  [[nodiscard]] std::vector<Target> derived(const Instruction& instruction) const;
  bool visit(Value value);

  const Module& module_;
  const Function& function_;
  std::vector<std::vector<Target>> targets_;
  std::vector<Content> contents_;
};

}  // namespace fpcc::c
