// Prints the calls and steps of a replay as they happen, as lines or as the elements of a JSON
// array.
#pragma once

#include "consumer/cli/commands.hpp"
#include "consumer/trace/replay.hpp"

namespace fpcc::cli {

std::string answer_text(const AnswerRecord& record);
std::string effect_text(const StepRecord& step);  // or empty
std::string results_text(const Signature& signature, const OutcomeRecord& record);

class Listing final : public ReplayListener {
 public:
  Listing(const AuditOptions& options, bool as_json) : options_(options), as_json_(as_json) {}

  bool wants_steps(std::uint64_t call) override { return call == options_.steps_of; }
  void entered(std::uint64_t call, const Signature& signature, const CallRecord& record) override;
  void answered(const HostCall& call, const AnswerRecord& record) override;
  void stepped(const StepRecord& step) override;
  void confirmed(const Signature& signature, const OutcomeRecord& record) override;

  [[nodiscard]] std::uint64_t calls_entered() const { return call_; }

 private:
  [[nodiscard]] bool is_listed() const {
    return options_.lists_calls || call_ == options_.steps_of;
  }
  void emit(const std::string& kind, const std::string& members, const std::string& line);

  const AuditOptions& options_;
  bool as_json_;
  bool is_first_ = true;
  std::uint64_t call_ = 0;
  std::uint64_t step_ = 0;
};

}  // namespace fpcc::cli
