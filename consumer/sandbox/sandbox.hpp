// The C++ API: one guest of an Executable, and the functions that can be called in it.
// docs/embedding.md is the guide. Errors are fpcc::Error; a stop is an ordinary Result.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "consumer/boundary/host_gate.hpp"
#include "consumer/io/policy_choice.hpp"
#include "consumer/sandbox/executable.hpp"
#include "consumer/trace/chain.hpp"

namespace fpcc {

struct Result : Outcome {
  std::int64_t value = 0;  // the first result as its declared type; 0 if there is none
  [[nodiscard]] bool returned() const { return ending == Ending::returned; }
};

// Gives the answer, or nothing to stop the call. It cannot use the sandbox that called it.
using HostFunction = std::function<HostAnswer(const HostCall&)>;
using HostFunctions = std::map<std::string, HostFunction, std::less<>>;

class Sandbox;

// An entry point, prepared for calls in one sandbox, which owns it.
class Function {
 public:
  Function(const Function&) = delete;

  // Takes integers, buffers and Values in the order of the parameters. A buffer that lies in the
  // sandbox is used in place; any other is copied in and, if it is writable, back out.
  template <class... Arguments>
  Result operator()(Arguments&&... arguments) const;
  [[nodiscard]] Result call(std::span<const Argument> arguments) const;

  [[nodiscard]] const Signature& signature() const { return *entry_.signature; }

 private:
  friend class Sandbox;

  // A result's register as its declared type, even under a policy that proves nothing of it.
  struct ResultForm {
    ResultForm() = default;
    explicit ResultForm(const Parameter& result);
    [[nodiscard]] std::int64_t read(const Registers& registers) const {
      return ((registers[reg] & mask) ^ sign) - std::int64_t{sign};
    }
    Word reg = 0;
    Word mask = 0;
    Word sign = 0;
  };

  Function(Sandbox& sandbox, PreparedEntry entry);

  Sandbox& sandbox_;
  ResultForm first_result_;
  PreparedEntry entry_;
};

// Use it from one thread at a time.
class Sandbox final : Host {
 public:
  // Every host function that the module imports must be bound.
  explicit Sandbox(Executable executable, const Limits& limits = {},
                   const HostFunctions& host_functions = {});
  Sandbox(const Sandbox&) = delete;
  ~Sandbox() override;

  // The name may be left out when there is one entry point.
  const Function& function(std::string_view name = {});

  // Zeroed memory inside the sandbox. It stays valid, also across reset(), until free_buffers().
  template <std::integral Element = std::uint8_t>
  std::span<Element> allocate(std::size_t count) {
    return {reinterpret_cast<Element*>(allocate_bytes(count, sizeof(Element))), count};
  }
  void free_buffers();

  // The results of the last call, which must have returned.
  [[nodiscard]] std::int64_t number_result(std::size_t position = 0) const;
  [[nodiscard]] Value structured_result(std::size_t position = 0) const;
  // A sentence on how the last call ended.
  [[nodiscard]] std::string describe(const Outcome& last) const;

  void set_fuel(std::uint64_t steps) { fuel_ = steps; }
  // Restores the data, and zeroes the registers, stack, heap and buffers.
  void reset();

  // Appends every call to a trace. It begins with a reset that leaves the buffers as they are.
  void start_trace(const std::string& path, const TraceOptions& options = {});
  void flush_trace();
  // Returns the link of the last record. The destructor does this too, but cannot report an error.
  Digest finish_trace();

  [[nodiscard]] const Executable& executable() const { return executable_; }

 private:
  friend class Function;
  friend class PacketFilter;

  Result run_plain(const Function& function);
  Result stopped_plain(Outcome outcome);
  Result call(const Function& function, std::span<const Argument> arguments);
  Outcome run(const PreparedEntry& entry, std::span<const Argument> arguments, HostGate& gate);
  HostAnswer answer(Word import, const HostCall& call) override;
  std::uint8_t* allocate_bytes(std::size_t count, std::size_t element_size);
  std::span<std::uint8_t> place(std::uint64_t& used, std::uint64_t size);
  [[nodiscard]] const Parameter& last_result(std::size_t position) const;
  void expect_idle() const;
  void choose_path();

  Executable executable_;
  // Set only if nothing needs to watch a call: there is no trace, and no host function to re-enter.
  const Translation* plain_engine_ = nullptr;
  std::uint64_t fuel_;
  const Function* last_returned_ = nullptr;
  Boundary boundary_;
  std::vector<HostFunction> imports_;
  std::map<std::size_t, std::unique_ptr<Function>> functions_;
  std::uint64_t allocated_ = 0;
  bool is_running_ = false;
  std::string stop_cause_;
  std::unique_ptr<ChainWriter> trace_;
};

[[gnu::always_inline]] inline Result Sandbox::run_plain(const Function& function) {
  const Outcome outcome = plain_engine_->run(boundary_.state(), boundary_.memory(), nullptr, fuel_);
  if (outcome.ending != Ending::returned) [[unlikely]]
    return stopped_plain(outcome);
  last_returned_ = &function;
  return {outcome, function.first_result_.read(boundary_.state().registers)};
}

template <class... Arguments>
[[gnu::always_inline]] inline Result Function::operator()(Arguments&&... arguments) const {
  using List = const std::array<Argument, sizeof...(Arguments)>;
  // The list is built twice so that on the plain path it need never be in memory.
  if (List list{Argument(arguments)...};
      sandbox_.plain_engine_ != nullptr && sandbox_.boundary_.try_enter(entry_, std::span(list)))
      [[likely]]
    return sandbox_.run_plain(*this);
  return sandbox_.call(*this, List{Argument(arguments)...});
}

}  // namespace fpcc
