// Carries out HOST instructions as `host_step` of policy/logic/step.logic allows, whether the
// answers come from a live host or from a trace.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <span>
#include <string>

#include "consumer/boundary/boundary.hpp"

namespace fpcc {

// The arguments of a host function, by position among its parameters. They meet its precondition.
// Asking for one as a kind that it is not throws Failure::unusable.
class HostCall {
 public:
  HostCall(const Signature& signature, const Evaluator& call, GuestMemory& memory)
      : signature_(signature), call_(call), memory_(memory) {}

  [[nodiscard]] const Signature& signature() const { return signature_; }
  [[nodiscard]] std::int64_t number(std::size_t position) const;
  // The declared range, in the guest's memory. Do not keep it after returning.
  [[nodiscard]] std::span<const std::uint8_t> bytes(std::size_t position) const;
  [[nodiscard]] std::span<std::uint8_t> writable_bytes(std::size_t position) const;
  [[nodiscard]] bool is_writable(std::size_t position) const;

 private:
  const Parameter& parameter(std::size_t position, bool is_buffer) const;

  const Signature& signature_;
  const Evaluator& call_;
  GuestMemory& memory_;
};

using HostAnswer = std::optional<std::int64_t>;  // nothing stops the call

class Host {
 public:
  virtual ~Host() = default;
  virtual HostAnswer answer(Word import, const HostCall& call) = 0;
};

// Serves the one call that `boundary` has just entered.
class HostGate final : public HostHook {
 public:
  HostGate(const Boundary& boundary, Host& host) : boundary_(boundary), host_(host) {}
  HostReply call(Word index, const Registers& registers, GuestMemory& memory) override;

  // Why the gate stopped the call, if it did.
  [[nodiscard]] const std::string& cause() const { return cause_; }
  // An exception from the host stops the call. This throws it again, once the call is wound up.
  void rethrow() const;

 private:
  HostReply stop(const Signature& signature, const std::string& cause);
  HostReply ask(Word index, const Signature& signature, Evaluator& call, GuestMemory& memory);

  const Boundary& boundary_;
  Host& host_;
  std::optional<Permissions> permissions_;
  std::string cause_;
  std::exception_ptr thrown_;
};

}  // namespace fpcc
