// Claims about ranges of bytes, as `assigns` lists them.
#include <algorithm>

#include "producer/c/ir/claims.hpp"

namespace fpcc::c {
namespace {

// How far into one of the range's steps the address lies.
Formula phase_of(const Formula& address, const ByteRange& range) {
  Sum distance(minus(address, range.low));
  std::erase_if(distance.terms, [&](const auto& term) { return term.second % range.stride == 0; });
  return combined(Formula::remainder, distance.formula(), number(range.stride));
}

Formula meets(const Formula& at, Word size, const ByteRange& range) {
  Formula overlaps = both(less(range.low, plus(at, number(size))), less(at, range.high));
  if (range.stride == 0) return overlaps;
  const Formula phase = phase_of(at, range);
  return both(std::move(overlaps), either(less(phase, range.width),
                                          less(number(range.stride), plus(phase, number(size)))));
}

}  // namespace

Formula lies_in(const ByteRange& inner, const ByteRange& outer) {
  Formula inside = both(at_most(outer.low, inner.low), at_most(inner.high, outer.high));
  if (outer.stride == 0) return inside;
  const bool is_in_step = inner.stride != 0 && inner.stride % outer.stride == 0;
  return both(std::move(inside),
              at_most(plus(phase_of(inner.low, outer),
                           is_in_step ? inner.width : minus(inner.high, inner.low)),
                      outer.width));
}

Formula are_apart(const ByteRange& a, const ByteRange& b) {
  return either(either(at_most(a.high, b.low), at_most(b.high, a.low)),
                either(at_most(a.high, a.low), at_most(b.high, b.low)));
}

Formula unchanged_outside(const Formula& start, const Formula& bytes, Word cell_size,
                          const std::vector<ByteRange>& ranges, std::int64_t since) {
  const bool is_one_cell = bytes == number(cell_size);
  const Formula at = is_one_cell ? start : plus(start, times(number(cell_size), word(first_bound)));
  const Formula cell{Formula::element, cell_size, {at}};
  Formula may_change = never();
  for (const ByteRange& range : ranges) {
    if (normalised(lies_in({start, plus(start, bytes)}, range)) == always()) return always();
    may_change = either(std::move(may_change), meets(at, cell_size, range));
  }
  const Formula kept = either(std::move(may_change), same(cell, {Formula::earlier, since, {cell}}));
  if (is_one_cell) return normalised(kept);
  Sum count(bytes);
  count.constant /= cell_size;
  bool is_whole = true;
  for (auto& [term, factor] : count.terms)
    is_whole &= std::exchange(factor, factor / cell_size) % cell_size == 0;
  return normalised(
      {Formula::every,
       first_bound,
       {number(0),
        is_whole ? count.formula() : combined(Formula::quotient, bytes, number(cell_size)), kept}});
}

Formula packed(const std::vector<ByteRange>& ranges) {
  Formula list = number(0);
  for (const ByteRange& range : ranges)
    for (const Formula& part : {range.low, range.high, number(range.stride), range.width})
      list = combined(Formula::push, part, std::move(list));
  return list;
}

std::vector<ByteRange> unpacked(const Formula& list) {
  const std::vector<Formula> parts = citation_of(0, list).arguments;
  std::vector<ByteRange> ranges;
  for (std::size_t i = 0; i < parts.size(); i += 4)
    ranges.push_back({parts[i], parts[i + 1], parts[i + 2].value, parts[i + 3]});
  return ranges;
}

}  // namespace fpcc::c
