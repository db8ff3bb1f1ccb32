// Keeps the facts as one sorted list, which is replaced and never changed.
#include "producer/flow/addresses.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "machine/layout.hpp"

namespace fpcc {
namespace {

// Bounds how often a point can change, and so keeps the propagation near linear.
constexpr std::ptrdiff_t max_addresses_per_holder = 256;

template <typename Fact>
std::span<const Fact> facts_of(const std::vector<Fact>& facts, Holder holder) {
  return {std::ranges::lower_bound(facts, holder, {}, &Fact::holder),
          std::ranges::upper_bound(facts, holder, {}, &Fact::holder)};
}

}  // namespace

std::vector<Address> Addresses::in(Holder holder) const {
  std::vector<Address> found;
  for (const Fact& fact : facts_of(*facts_, holder)) found.push_back(fact.address);
  return found;
}

std::optional<std::int64_t> Addresses::stack_offset_in(Holder holder) const {
  for (const Address& address : in(holder))
    if (address.kind == Address::stack) return address.offset;
  return std::nullopt;
}

template <typename Predicate>
void Addresses::forget_if(Predicate unwanted) {
  if (std::ranges::none_of(*facts_, unwanted)) return;
  auto kept = std::make_shared<std::vector<Fact>>(*facts_);
  std::erase_if(*kept, unwanted);
  facts_ = std::move(kept);
}

void Addresses::assign(Holder holder, const std::vector<Address>& sorted) {
  if (in(holder) == sorted) return;
  auto changed = std::make_shared<std::vector<Fact>>(*facts_);
  std::erase_if(*changed, [&](const Fact& fact) { return fact.holder == holder; });
  auto at = std::ranges::lower_bound(*changed, holder, {}, &Fact::holder);
  for (const Address& address : sorted) at = changed->insert(at, {holder, address}) + 1;
  facts_ = std::move(changed);
}

void Addresses::clear_slots(std::int64_t first_byte, std::int64_t end_byte) {
  forget_if([&](const Fact& fact) {
    return fact.holder.is_slot && first_byte < fact.holder.index + 4 &&
           fact.holder.index < end_byte;
  });
}

void Addresses::forget_links(std::size_t chain) {
  forget_if([&](const Fact& fact) {
    return fact.address.kind == Address::link && fact.address.chain == chain;
  });
}

void Addresses::keep_only_frame() {
  const std::optional<std::int64_t> top = stack_offset_in({.index = stack_register});
  forget_if([&](const Fact& fact) {
    if (!fact.holder.is_slot) return fact.holder.index != stack_register;
    return top && fact.holder.index < *top;
  });
}

bool Addresses::absorb(const Addresses& other) {
  if (facts_ == other.facts_ || std::ranges::includes(*facts_, *other.facts_)) return false;
  auto merged = std::make_shared<std::vector<Fact>>(*facts_);
  for (const Fact& fact : *other.facts_) {
    const auto at = std::ranges::lower_bound(*merged, fact);
    if (at != merged->end() && *at == fact) continue;
    const std::span<const Fact> held = facts_of(*merged, fact.holder);
    if (std::ssize(held) >= max_addresses_per_holder) continue;
    // A cursor over the stack keeps the first offset that it was seen with.
    if (fact.address.kind == Address::stack && !held.empty() &&
        held.back().address.kind == Address::stack)
      continue;
    merged->insert(at, fact);
  }
  if (merged->size() == facts_->size()) return false;
  facts_ = *merged == *other.facts_ ? other.facts_ : std::move(merged);
  return true;
}

}  // namespace fpcc
