// Records a few calls, and rewrites traces as a forger would.
#pragma once

#include <algorithm>

#include "consumer/sandbox/sandbox.hpp"
#include "consumer/trace/replay.hpp"
#include "tests/support/guests.hpp"
#include "tests/support/scratch.hpp"

namespace fpcc::test {

inline Loader& shared_loader() {
  static Loader loader;
  return loader;
}

inline Executable loaded(const std::string& binary, const char* policy = "sandbox") {
  return {binary, choose_policy(policy), {.loader = &shared_loader()}};
}

inline HostFunctions steady_host() {
  return {{"random", [](const HostCall&) { return 3; }},
          {"clock", [](const HostCall&) { return 1; }},
          {"write_bytes", [](const HostCall&) -> HostAnswer { throw std::length_error("full"); }},
          {"random_bytes", [](const HostCall& call) {
             std::ranges::fill(call.writable_bytes(0), 'r');
             return 0;
           }}};
}

struct Recorded : Scratch {
  // Eight records: begin, then call, answer and outcome of draw(10) and of noise, then end.
  Digest record_talk(const TraceOptions& options = {}) {
    Sandbox sandbox(loaded(talker(), "console"), {}, steady_host());
    sandbox.start_trace(trace, options);
    sandbox.function("draw")(10);
    sandbox.function("noise")(std::string("abcd"), 4);
    return sandbox.finish_trace();
  }

  ReplayReport replayed(const std::string& binary = talker(), ReplayOptions options = {}) {
    options.loader = &shared_loader();
    return replay(trace, binary, std::nullopt, options);
  }

  // Where each record ends.
  [[nodiscard]] std::vector<std::size_t> ends() const {
    std::vector<std::size_t> found;
    for (ChainReader reader(trace); reader.next();) found.push_back(reader.complete_bytes());
    return found;
  }

  // Changes the records, and then makes a chain that is valid again.
  void forge(const std::function<void(std::vector<Record>&)>& change,
             const TraceOptions& options = {}) {
    std::vector<Record> records;
    for (ChainReader reader(trace); auto record = reader.next();) records.push_back(*record);
    change(records);
    std::filesystem::remove(trace);
    ChainWriter writer(trace, decode_begin(records[0].body), options);
    for (std::size_t i = 1; i < records.size(); ++i)
      writer.append(records[i].kind, records[i].body);
  }

  template <class Decode, class Change>
  void forge_record(std::size_t number, Decode decode, Change change) {
    forge([&](std::vector<Record>& records) {
      auto decoded = decode(records[number - 1].body);
      change(decoded);
      records[number - 1].body = encode(decoded);
    });
  }

  std::string trace = path("trace");
};

}  // namespace fpcc::test

#define CHECK_DIFFERS(replay, number, part)       \
  do {                                            \
    const ReplayReport made = replay;             \
    CHECK(made.verdict == ReplayReport::differs); \
    CHECK(made.record == (number));               \
    CHECK_HAS(made.cause, part);                  \
  } while (false)
