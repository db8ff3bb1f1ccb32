// Evaluates contracts as policy/logic/signature.logic defines them. Every answer is exact: what
// cannot be known from the declared registers and buffers within the budget is a doubt.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "consumer/reader/module.hpp"
#include "machine/engine.hpp"

namespace fpcc {

enum class Truth : std::uint8_t { no, yes, doubt };

// The bytes of a buffer parameter. A negative length puts `high` below `low`.
struct Span {
  std::int64_t low;
  std::int64_t high;
  bool is_writable;

  [[nodiscard]] std::uint64_t address() const { return static_cast<std::uint64_t>(low); }
  [[nodiscard]] std::uint64_t size() const {
    return high > low ? static_cast<std::uint64_t>(high - low) : 0;
  }
  [[nodiscard]] std::uint64_t end() const { return address() + size(); }
};

// The values of a scalar parameter, both ends included.
struct ScalarRange {
  std::int64_t low = 0;
  std::int64_t high = 0;

  explicit ScalarRange(const Parameter& scalar);
  [[nodiscard]] bool contains(std::int64_t number) const { return low <= number && number <= high; }
  [[nodiscard]] std::int64_t number_in(Word word) const {
    return low < 0 ? std::int64_t{static_cast<std::int32_t>(word)} : word;
  }
};

// One use of a signature that the loader finds valid. It and the memory must outlive this.
class Evaluator {
 public:
  Evaluator(const Signature& signature, const Registers& at_call, const GuestMemory& memory,
            std::uint64_t budget);

  // Evaluates the lengths of the buffers, which may then be read. False on a doubt.
  [[nodiscard]] bool measure_buffers();
  // By position among the parameters; empty for one that is not a buffer.
  [[nodiscard]] std::span<const Span> spans() const {
    return {spans_.data(), signature_->parameters.size()};
  }
  [[nodiscard]] const Registers& at_call() const { return at_call_; }

  // Copies the writable buffers, if `ensures` speaks of what they hold at the call.
  void remember_buffers();

  // `called` and `returned`, as far as they speak of scalars and conditions.
  Truth called();
  Truth returned(const Registers& at_return);
  Truth precondition() { return holds(signature_->precondition); }

  [[nodiscard]] const char* doubt() const { return doubt_; }  // why, to follow "because"

 private:
  __extension__ using Integer = __int128;
  using Number = std::optional<Integer>;

  using Arguments = std::vector<Integer>;
  struct Call;
  struct Calls;
  // What `evaluate` takes besides the expression.
  struct Context {
    bool is_earlier;
    const Arguments* pushed;
    const Arguments* slots;  // inside a function
    const Call* caller;      // which `again` repeats
    Calls* calls;
  };

  Truth holds(const Formula& condition);
  Truth holds_quantified(const Formula& condition);
  Number value(const Formula& expression, const Context& context = {});
  Number value_in_context(const Formula& expression, Context context);
  Number slot(std::int64_t index, const Context& context);
  Number element(Integer address, std::int64_t width, bool is_earlier);
  // functions.cpp
  Number invoke(const Formula& function, const Context& context);
  Number again(const Context& context);
  static Number known_value(Call call, Calls& calls);

  Number arithmetic(Formula::Kind kind, Integer left, Integer right);
  bool spend(std::size_t operations = 1);
  std::nullopt_t in_doubt(const char* cause);

  const Signature* signature_;
  const GuestMemory* memory_;
  std::uint64_t budget_;
  Registers at_call_;
  const Registers* at_return_ = nullptr;
  std::array<Span, register_count> spans_;
  std::vector<std::pair<std::int64_t, Integer>> bound_;
  std::vector<std::vector<std::uint8_t>> remembered_;  // by position, if at all
  const char* doubt_ = "";
};

}  // namespace fpcc
