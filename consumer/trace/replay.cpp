// Follows a trace record by record. Memory depends on the largest call, not on how many there are.
#include "consumer/trace/replay.hpp"

#include <algorithm>
#include <map>

#include "consumer/reader/policy_text.hpp"
#include "consumer/trace/recording.hpp"

namespace fpcc {
namespace {

struct TraceEnds {};  // thrown when a session needs another record and there is none

std::string summary(const Outcome& outcome) {
  const bool has_code = outcome.ending == Ending::trap || outcome.ending == Ending::host_stop;
  return std::string(ending_name(outcome.ending)) +
         (has_code ? " " + std::to_string(outcome.code) : "") + " after " +
         std::to_string(outcome.steps) + " steps";
}

std::string listed(const std::vector<Word>& words) {
  std::string text;
  for (const Word word : words) text += (text.empty() ? "" : ", ") + std::to_string(word);
  return "(" + text + ")";
}

// Empty if there is none.
std::string difference(const OutcomeRecord& recorded, const OutcomeRecord& replayed) {
  if (recorded.outcome != replayed.outcome)
    return "the trace has " + summary(recorded.outcome) + ", and replay has " +
           summary(replayed.outcome);
  if (recorded.results != replayed.results)
    return "the trace has the results " + listed(recorded.results) + ", and replay has " +
           listed(replayed.results);
  std::string parts;
  for (std::size_t i = 0; i < digest_names.size(); ++i)
    if (recorded.digests[i] != replayed.digests[i])
      parts += (parts.empty() ? "" : " and ") + std::string(digest_names[i]);
  return parts.empty() ? parts : "replay leaves other contents in the " + parts;
}

class Replayer final : Host {
 public:
  Replayer(const std::string& path, std::string_view binary, std::optional<Policy> policy,
           const ReplayOptions& options)
      : reader_(path), binary_(binary), policy_(std::move(policy)), options_(options) {}

  ReplayReport run() {
    try {
      do session();
      while (look_ahead());
      if (reader_.torn_bytes() > 0) throw TraceEnds{};
    } catch (const TraceEnds&) {
      report_.verdict = ReplayReport::cut_short;
      report_.cause = where_it_ends();
    } catch (const RecordFault& fault) {
      return differs(fault);
    }
    if (options_.head && reader_.head() != options_.head)
      return differs({reader_.records() + 1,
                      "is missing, or the trace is another one: its last "
                      "link is " +
                          to_hex(reader_.head())});
    report_.records = reader_.records();
    report_.head = reader_.head();
    return report_;
  }

 private:
  ReplayReport differs(const RecordFault& fault) {
    report_.verdict = ReplayReport::differs;
    report_.cause = fault.what();
    report_.record = fault.record;
    report_.records = fault.record - 1;
    return report_;
  }

  [[nodiscard]] std::string where_it_ends() const {
    std::string text = "the trace ends after record " + std::to_string(reader_.records()) +
                       ", at byte " + std::to_string(reader_.complete_bytes());
    if (is_in_call_) text += ", during " + call_name();
    if (reader_.torn_bytes() == 0) return text + ", with its session still open";
    return text + "; " + std::to_string(reader_.torn_bytes()) + " bytes of another record follow";
  }

  [[nodiscard]] std::string call_name() const {
    return "call " + std::to_string(report_.calls + 1);
  }
  [[noreturn]] void fail(const std::string& cause) const {
    throw RecordFault(current_.number, cause);
  }

  bool look_ahead() {
    if (!upcoming_) upcoming_ = reader_.next();
    return upcoming_.has_value();
  }
  void need_more() {
    if (!look_ahead()) throw TraceEnds{};
  }
  RecordKind advance() {
    need_more();
    current_ = std::exchange(upcoming_, std::nullopt).value_or(Record{});
    return current_.kind;
  }
  [[noreturn]] void fail_on_kind(const std::string& expected) const {
    fail("is of kind `" + std::string(record_kind_name(current_.kind)) + "`, where " + expected);
  }

  template <class Decode>
  auto decoded(Decode decode) const {
    try {
      return decode(current_.body);
    } catch (const Error& error) {
      fail(std::string("is malformed ") + error.what());
    }
  }

  void session() {
    if (advance() != RecordKind::begin) fail_on_kind("a session must begin");
    const BeginRecord begin = decoded(decode_begin);
    if (options_.listener != nullptr) options_.listener->began(begin);
    const VerifiedModule& verified = check_identity(begin);
    Limits limits = begin.limits;
    limits.evaluation = std::min(limits.evaluation, options_.max_evaluation);
    is_evaluation_capped_ = limits.evaluation < begin.limits.evaluation;
    std::optional<Boundary> boundary;
    try {
      boundary.emplace(verified.module(), verified.policy(), limits);
    } catch (const Error& error) {
      fail(std::string("has impossible limits: ") + error.what());
    }
    entries_.clear();
    ++report_.sessions;
    while (advance() != RecordKind::end) {
      if (current_.kind == RecordKind::reset) {
        boundary->reset();
      } else if (current_.kind == RecordKind::call) {
        call(*boundary);
      } else {
        fail_on_kind("a call, a reset or the session's end must be");
      }
    }
  }

  const VerifiedModule& check_identity(const BeginRecord& begin) {
    if (report_.sessions == 0) report_.signer = begin.signer;
    if (begin.signer != report_.signer) fail("names another key than the first session does");
    if (options_.signer && begin.signer != options_.signer)
      fail(begin.signer ? "is signed by another key, " + to_hex(*begin.signer) : "is not signed");
    if (!verified_) binary_hash_ = hash(binary_);
    if (begin.binary != binary_hash_)
      fail("is of another binary: its hash is " + to_hex(begin.binary) + ", and this one's is " +
           to_hex(binary_hash_));
    if (!policy_) policy_ = stock_policy(begin.policy_name);
    if (!policy_)
      throw Error(Failure::unusable, "the trace was recorded under the policy file " +
                                         begin.policy_name + ", which must be given to replay it");
    if (begin.policy != hash(policy_->text))
      fail("was recorded under another policy, named " + begin.policy_name + ", whose hash is " +
           to_hex(begin.policy));
    Loader fresh;
    Loader& loader = options_.loader != nullptr ? *options_.loader : fresh;
    if (!verified_) verified_ = loader.load(binary_, *policy_, options_.lemmas);
    return *verified_;
  }

  void fill(std::span<std::uint8_t> area, std::int64_t offset, std::string_view bytes) const {
    const auto at = static_cast<std::uint64_t>(offset);
    if (at > area.size() || bytes.size() > area.size() - at)
      fail("has a buffer outside the argument area");
    bytes.copy(reinterpret_cast<char*>(area.subspan(at).data()), bytes.size());
  }

  const PreparedEntry& enter(Boundary& boundary, const CallRecord& record) {
    if (record.entry >= boundary.module().entries.size()) fail("names no entry point");
    boundary.extend_arguments(record.area_size);
    const auto area = boundary.argument_area();
    fill(area, 0, record.area);
    std::vector<Argument> arguments;
    for (const RecordedArgument& recorded : record.arguments) {
      if (recorded.kind == Argument::Kind::number) arguments.emplace_back(recorded.number);
      if (recorded.kind == Argument::Kind::structured) arguments.emplace_back(recorded.value);
      if (recorded.kind != Argument::Kind::buffer) continue;
      fill(area, recorded.number, recorded.bytes);
      arguments.emplace_back(
          area.subspan(static_cast<std::size_t>(recorded.number), recorded.bytes.size()));
    }
    if (!entries_.contains(record.entry))
      entries_.emplace(record.entry, boundary.prepare(record.entry));
    boundary.enter(entries_.at(record.entry), arguments);
    return entries_.at(record.entry);
  }

  const Signature& begin_call(Boundary& boundary, const CallRecord& record) {
    try {
      return *enter(boundary, record).signature;
    } catch (const RecordFault&) {
      throw;
    } catch (const Error& error) {
      fail("is a call that the boundary refuses: " + std::string(error.what()) + evaluation_note());
    }
  }

  [[nodiscard]] std::string evaluation_note() const {
    return is_evaluation_capped_ ? " (replay's evaluation limit is lower than the trace's)" : "";
  }

  void call(Boundary& boundary) {
    const CallRecord record = decoded(decode_call);
    const Signature& signature = begin_call(boundary, record);
    is_in_call_ = true;
    ReplayListener* listener = options_.listener;
    StepObserver observer;
    if (listener != nullptr) listener->entered(report_.calls + 1, signature, record);
    if (listener != nullptr && listener->wants_steps(report_.calls + 1))
      observer = [listener](const StepRecord& step) { listener->stepped(step); };

    need_more();  // a call that was killed may never end
    const std::uint64_t fuel = std::min(record.fuel, options_.max_steps);
    HostGate gate(boundary, *this);
    const Outcome outcome = boundary.run_checked(&gate, fuel, observer);
    gate.rethrow();
    boundary.expect_not_stuck(outcome);
    if (outcome.ending == Ending::out_of_fuel && fuel < record.fuel)
      throw Error(Failure::exhausted, call_name() + " takes more than replay's limit of " +
                                          std::to_string(fuel) + " steps");

    const std::string note = gate.cause().empty() ? "" : ": " + gate.cause() + evaluation_note();
    if (advance() != RecordKind::outcome)
      fail_on_kind(call_name() + " ends as " + summary(outcome) + note);
    const OutcomeRecord replayed = observe_outcome(boundary, signature, outcome);
    const OutcomeRecord recorded = decoded(decode_outcome);
    if (const auto how = difference(recorded, replayed); !how.empty()) {
      if (listener != nullptr) listener->differed(signature, recorded, replayed);
      fail("differs from the outcome of " + call_name() + ": " + how + note);
    }
    if (listener != nullptr) listener->confirmed(signature, replayed);
    is_in_call_ = false;
    ++report_.calls;
  }

  HostAnswer answer(Word import, const HostCall& call) override {
    const std::string& name = call.signature().name;
    if (advance() != RecordKind::answer) fail_on_kind(call_name() + " asks the host for " + name);
    const AnswerRecord record = decoded(decode_answer);
    if (record.import != import) fail("answers another host function than " + name);
    const auto same_size = [](std::string_view a, std::string_view b) {
      return a.size() == b.size();
    };
    if (!std::ranges::equal(record.buffers, observe_answer(import, call, {}).buffers, same_size))
      fail("writes other bytes than the writable buffers of " + name);
    for (std::size_t i = 0, next = 0; i < call.signature().parameters.size(); ++i)
      if (call.is_writable(i)) fill(call.writable_bytes(i), 0, record.buffers[next++]);
    if (options_.listener != nullptr) options_.listener->answered(call, record);
    need_more();
    return record.answer;
  }

  ChainReader reader_;
  std::string_view binary_;
  Digest binary_hash_{};
  std::optional<Policy> policy_;
  const ReplayOptions& options_;
  std::optional<VerifiedModule> verified_;
  std::map<std::uint64_t, PreparedEntry> entries_;
  Record current_;
  std::optional<Record> upcoming_;
  bool is_in_call_ = false;
  bool is_evaluation_capped_ = false;
  ReplayReport report_;
};

}  // namespace

ReplayReport replay(const std::string& trace_path, std::string_view binary,
                    const std::optional<Policy>& policy, const ReplayOptions& options) {
  return Replayer(trace_path, binary, policy, options).run();
}

}  // namespace fpcc
