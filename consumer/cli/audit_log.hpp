// Keeps what the page of a replay shows. However long the trace is, it keeps a bounded part.
#pragma once

#include <deque>
#include <map>
#include <utility>

#include "consumer/trace/replay.hpp"

namespace fpcc::cli {

// The first and the last items of a sequence, and some of the notable ones between them.
template <class Item>
class Excerpt {
 public:
  struct Numbered {
    std::uint64_t number;  // from 1
    Item item;
  };

  explicit Excerpt(std::size_t at_each_end) : at_each_end_(at_each_end) {}

  // It stays until `at_each_end` more have come, unless `is_notable` then says to keep it.
  template <class Predicate>
  void add(Item item, Predicate is_notable) {
    last_.push_back({++count_, std::move(item)});
    if (last_.size() <= at_each_end_) return;
    if (last_.front().number <= at_each_end_ || is_notable(last_.front()))
      earlier_.push_back(std::move(last_.front()));
    last_.pop_front();
  }
  void add(Item item) {
    add(std::move(item), [](const Numbered&) { return false; });
  }

  [[nodiscard]] std::uint64_t count() const { return count_; }
  Item& last() { return last_.back().item; }
  [[nodiscard]] const Item& last() const { return last_.back().item; }

  // `skipped` is how many were dropped just before the item.
  template <class Visit>
  void for_each(Visit visit) const {
    std::uint64_t next = 1;
    for (const auto* part : {&earlier_, &last_})
      for (const Numbered& each : *part)
        visit(each.number - std::exchange(next, each.number + 1), each.number, each.item);
  }

 private:
  std::size_t at_each_end_;
  std::uint64_t count_ = 0;
  std::deque<Numbered> earlier_;
  std::deque<Numbered> last_;
};

struct LoggedOutcome {
  OutcomeRecord record{};
  std::string results{};
};

struct LoggedCall {
  std::string text{};  // with its arguments
  std::uint64_t session = 0;
  Excerpt<std::string> answers{10};
  std::optional<LoggedOutcome> outcome{};  // if it was confirmed
};

struct Tally {
  std::uint64_t calls = 0;
  std::uint64_t steps = 0;
};

class AuditLog final : public ReplayListener {
 public:
  explicit AuditLog(std::uint64_t call_to_step) : stepped_call(call_to_step) {}

  bool wants_steps(std::uint64_t call) override { return call == stepped_call; }
  void began(const BeginRecord& record) override;
  void entered(std::uint64_t call, const Signature& signature, const CallRecord& record) override;
  void answered(const HostCall& call, const AnswerRecord& record) override;
  void stepped(const StepRecord& step) override { steps.add(step); }
  void confirmed(const Signature& signature, const OutcomeRecord& record) override;
  void differed(const Signature& signature, const OutcomeRecord& recorded,
                const OutcomeRecord& replayed) override;

  std::uint64_t stepped_call;  // or 0
  std::uint64_t sessions = 0;
  std::string policy_name;
  Excerpt<LoggedCall> calls{500};
  Excerpt<StepRecord> steps{1000};
  std::map<std::pair<std::string, Ending>, Tally> by_entry;
  std::map<std::string, std::uint64_t> by_host_function;
  std::optional<std::pair<LoggedOutcome, LoggedOutcome>> difference;  // the trace's, and replay's

 private:
  std::size_t stops_kept_ = 0;
};

}  // namespace fpcc::cli
