// Which instruction a point, a cut or an obligation of the proof belongs to.
#pragma once

#include "producer/prover/walker.hpp"

namespace fpcc::prover {

class Whereabouts {
 public:
  explicit Whereabouts(const Walker& walker) : first_(walker.visits.data()) {
    for (const Visit& visit : walker.visits) {
      at_point_[visit.state.point] = &visit;
      const Cut* cut = visit.state.point->cut;
      while (cut != nullptr && after_cut_.try_emplace(cut, &visit).second) cut = cut->outer->cut;
    }
  }

  // The last instruction that began at or before the point.
  [[nodiscard]] const Visit& visit_at(const Point* point) const {
    for (; point != nullptr; point = point->parent) {
      if (const auto found = at_point_.find(point); found != at_point_.end()) return *found->second;
      if (point->cut != nullptr && point->cut->inner == point)
        if (const Visit* visit = visit_after(point->cut)) return *visit;
    }
    return *first_;
  }

  // The instruction where its edges meet. Null for a cut that only serves a variant.
  [[nodiscard]] const Visit* visit_after(const Cut* cut) const {
    const auto found = after_cut_.find(cut);
    return found == after_cut_.end() ? nullptr : found->second;
  }

 private:
  const Visit* first_;
  std::unordered_map<const Point*, const Visit*> at_point_;
  std::unordered_map<const Cut*, const Visit*> after_cut_;
};

}  // namespace fpcc::prover
