// The code and stack addresses that registers and stack slots may hold at one point. These are
// guesses: a wrong one gives a graph that the prover cannot justify, and nothing worse.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace fpcc {

struct Address {
  enum Kind : std::uint8_t { code, link, stack };
  Kind kind = code;
  std::int64_t offset = 0;  // in words from the first instruction, or bytes from r31 at the entry
  std::size_t chain = 0;    // the call chain that took a code address, or that a link ends
  auto operator<=>(const Address&) const = default;  // NOLINT(modernize-use-nullptr)
};

struct Holder {
  bool is_slot = false;
  std::int64_t index = 0;                           // a register's number, or a slot's stack offset
  auto operator<=>(const Holder&) const = default;  // NOLINT(modernize-use-nullptr)
};

// Copies share their contents, so the many instructions that change nothing cost nothing.
class Addresses {
 public:
  [[nodiscard]] std::vector<Address> in(Holder holder) const;
  [[nodiscard]] std::optional<std::int64_t> stack_offset_in(Holder holder) const;

  void assign(Holder holder, const std::vector<Address>& sorted);
  void clear_slots(std::int64_t first_byte, std::int64_t end_byte);
  void forget_links(std::size_t chain);
  void keep_only_frame();  // r31 and the stack from there up, as a call to a procedure does
  bool absorb(const Addresses& other);  // whether anything was added

 private:
  struct Fact {
    Holder holder;
    Address address;
    auto operator<=>(const Fact&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  template <typename Predicate>
  void forget_if(Predicate unwanted);

  std::shared_ptr<const std::vector<Fact>> facts_ = std::make_shared<std::vector<Fact>>();
};

}  // namespace fpcc
