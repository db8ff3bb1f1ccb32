// Confirms a trace: checks the proof again, and repeats every call on the checking stepper with no
// host present. The trace is untrusted, and its arguments pass the call boundary like any others.
#pragma once

#include <optional>
#include <string>

#include "consumer/loader/loader.hpp"
#include "consumer/trace/chain.hpp"

namespace fpcc {

// Is told what a replay does. Calls are numbered from 1.
class ReplayListener {
 public:
  virtual ~ReplayListener() = default;
  virtual bool wants_steps(std::uint64_t call) = 0;
  virtual void entered(std::uint64_t call, const Signature& signature,
                       const CallRecord& record) = 0;
  virtual void answered(const HostCall& call, const AnswerRecord& record) = 0;
  virtual void stepped(const StepRecord& step) = 0;
  virtual void confirmed(const Signature& signature, const OutcomeRecord& record) = 0;
  // A session, before anything that its record says is checked.
  virtual void began(const BeginRecord& /*record*/) {}
  // In place of `confirmed`, if the outcome is the first difference.
  virtual void differed(const Signature& /*signature*/, const OutcomeRecord& /*recorded*/,
                        const OutcomeRecord& /*replayed*/) {}
};

struct ReplayOptions {
  std::string_view lemmas{};          // the lemma file of a binary that carries none
  std::optional<PublicKey> signer{};  // whom the trace must be signed by
  std::optional<Digest> head{};       // what the link of its last record must be
  // The most that the trace can make one call cost. Beyond them, replay is Failure::exhausted.
  std::uint64_t max_steps = 10 * Limits{}.fuel;
  std::uint64_t max_evaluation = 10 * Limits{}.evaluation;
  Loader* loader = nullptr;  // the caller's own, with its limits and the lemmas it has checked
  ReplayListener* listener = nullptr;
};

struct ReplayReport {
  enum Verdict : std::uint8_t {
    confirmed,
    cut_short,  // nothing differs, but the trace stops before the end of a session
    differs,
  };
  Verdict verdict = confirmed;
  std::string cause{};        // where the trace ends, or how the record differs
  std::uint64_t record = 0;   // the first that differs
  std::uint64_t records = 0;  // complete ones, before any that differs
  std::uint64_t calls = 0;    // confirmed ones
  std::uint64_t sessions = 0;
  std::optional<PublicKey> signer{};
  Digest head{};  // the link of the last complete record
};

// With no `policy`, uses the stock one that the trace names. Throws Error if the binary is
// rejected or the file is not a trace.
ReplayReport replay(const std::string& trace_path, std::string_view binary,
                    const std::optional<Policy>& policy = {}, const ReplayOptions& options = {});

}  // namespace fpcc
