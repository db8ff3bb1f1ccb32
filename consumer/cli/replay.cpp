// `fpcc replay`: the auditor's verdict on a trace.
#include "consumer/cli/audit_page.hpp"
#include "consumer/cli/listing.hpp"
#include "consumer/cli/loading.hpp"
#include "consumer/cli/output.hpp"
#include "consumer/io/exit_code.hpp"
#include "consumer/sandbox/json.hpp"
#include "consumer/trace/keys.hpp"

namespace fpcc::cli {
namespace {

class BothListeners final : public ReplayListener {
 public:
  BothListeners(ReplayListener& first, ReplayListener& second) : both_{&first, &second} {}

  bool wants_steps(std::uint64_t call) override { return both_[0]->wants_steps(call); }
  void began(const BeginRecord& record) override {
    for (ReplayListener* each : both_) each->began(record);
  }
  void entered(std::uint64_t call, const Signature& signature, const CallRecord& record) override {
    for (ReplayListener* each : both_) each->entered(call, signature, record);
  }
  void answered(const HostCall& call, const AnswerRecord& record) override {
    for (ReplayListener* each : both_) each->answered(call, record);
  }
  void stepped(const StepRecord& step) override {
    for (ReplayListener* each : both_) each->stepped(step);
  }
  void confirmed(const Signature& signature, const OutcomeRecord& record) override {
    for (ReplayListener* each : both_) each->confirmed(signature, record);
  }
  void differed(const Signature& signature, const OutcomeRecord& recorded,
                const OutcomeRecord& replayed) override {
    for (ReplayListener* each : both_) each->differed(signature, recorded, replayed);
  }

 private:
  std::array<ReplayListener*, 2> both_;
};

ReplayOptions checks_in(const AuditOptions& options) {
  ReplayOptions checks{.max_steps = options.fuel, .max_evaluation = options.evaluation};
  if (!options.key.empty()) checks.signer = read_public_key(options.key);
  if (!options.head.empty()) checks.head = digest_from_hex(options.head);
  if (!options.head.empty() && !checks.head)
    throw Error(Failure::unusable, "--head takes 64 hexadecimal digits");
  return checks;
}

std::string json_members(const ReplayReport& report, bool is_signer_known) {
  constexpr std::array<const char*, 3> verdicts{"confirmed", "cut_short", "differs"};
  const bool differs = report.verdict == ReplayReport::differs;
  return R"("status":")" + std::string(verdicts.at(report.verdict)) + R"(","records":)" +
         std::to_string(report.records) + R"(,"calls":)" + std::to_string(report.calls) +
         R"(,"sessions":)" + std::to_string(report.sessions) + R"(,"record":)" +
         (differs ? std::to_string(report.record) : "null") + R"(,"message":)" +
         (report.cause.empty() ? "null" : json_string(report.cause)) + R"(,"head":)" +
         (differs ? "null" : json_string(to_hex(report.head))) + R"(,"signer":)" +
         (report.signer ? json_string(to_hex(*report.signer)) : "null") + R"(,"signer_checked":)" +
         (is_signer_known && report.sessions > 0 ? "true" : "false");
}

void print_plain(const ReplayReport& report, bool is_signer_known) {
  const std::string extent =
      counted(report.calls, "call") + " in " + counted(report.records, "record");
  if (report.verdict == ReplayReport::differs) {
    print_line("the trace does not match: " + report.cause);
    return print_line("confirmed before that: " + extent);
  }
  print_line("confirmed " + extent);
  if (report.verdict == ReplayReport::cut_short) print_line("cut short: " + report.cause);
  print_line("head " + to_hex(report.head));
  if (!report.signer) return print_line("not signed");
  print_line("signed by " + to_hex(*report.signer) +
             (is_signer_known ? "" : ", which could be anyone's key: demand one with --key"));
}

}  // namespace

int audit(const BinaryOptions& binary, const AuditOptions& options, bool as_json) {
  keep_inputs(options.page,
              {options.trace, options.key, binary.path, binary.policy, binary.lemmas});
  const std::string bytes = read_binary_file(binary.path);
  const std::string lemmas = read_lemmas(binary);
  std::optional<Policy> policy;
  if (!binary.policy.empty()) policy = choose_policy(binary.policy);
  Listing listing(options, as_json);
  Loader loader(binary.limits);
  ReplayOptions checks = checks_in(options);
  checks.loader = &loader;
  checks.lemmas = lemmas;
  AuditLog log(options.steps_of);
  BothListeners both(listing, log);
  checks.listener = options.page.empty() ? static_cast<ReplayListener*>(&listing) : &both;
  const auto write_page = [&](const std::optional<ReplayReport>& report,
                              const std::string& failure) {
    if (options.page.empty()) return;
    const Audited audited{
        options.trace,           binary.path, hash(bytes), checks.signer.has_value(),
        checks.head.has_value(), report,      failure};
    flush_output();
    write_output(options.page, audit_page(audited, log), "the audit of " + options.trace);
  };

  // The listing is printed as it grows, so it comes before the verdict.
  const bool has_listing = options.lists_calls || options.steps_of != 0;
  const std::string after_listing = has_listing ? "]," : "";
  if (as_json) print(has_listing ? R"({"listing":[)" : "{");
  ReplayReport report;
  try {
    report = replay(options.trace, bytes, policy, checks);
  } catch (const Error& error) {
    if (as_json)
      print(after_listing + R"("status":"error","message":)" + json_string(error.what()) + "}\n");
    if (error.failure != Failure::unusable) write_page(std::nullopt, error.what());
    throw;
  }
  if (as_json) {
    print(after_listing + json_members(report, checks.signer.has_value()) + "}\n");
  } else {
    print_plain(report, checks.signer.has_value());
  }
  write_page(report, "");
  if (report.verdict == ReplayReport::differs) return exit_verdict_no;
  if (options.steps_of > listing.calls_entered())
    throw Error(Failure::unusable, "there is no call " + std::to_string(options.steps_of) +
                                       ": the trace has " +
                                       counted(listing.calls_entered(), "call"));
  return report.verdict == ReplayReport::confirmed || options.accepts_cut ? exit_done
                                                                          : exit_verdict_no;
}

}  // namespace fpcc::cli
