// What each kind of trace record holds, and its encoding. docs/traces.md gives the layout.
// Decoded records point into the bytes that they were decoded from.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "consumer/boundary/host_gate.hpp"
#include "consumer/trace/crypto.hpp"

namespace fpcc {

// trace := session+    session := begin (call answer* outcome | reset)* end
enum class RecordKind : std::uint8_t { begin = 1, call, answer, outcome, reset, end };

std::string_view record_kind_name(RecordKind kind);

struct BeginRecord {
  std::optional<PublicKey> signer{};
  Digest binary{};
  Digest policy{};
  std::string policy_name{};
  Limits limits{};  // only those of stack, heap and evaluation; each call has its own fuel
};

struct RecordedArgument {
  Argument::Kind kind = Argument::Kind::number;
  std::int64_t number = 0;   // for a buffer, its offset in the argument area
  std::string_view bytes{};  // a buffer's declared range
  Value value{};
};

struct CallRecord {
  std::uint64_t entry = 0;
  std::uint64_t fuel = 0;
  std::uint64_t area_size = 0;
  std::string_view area{};  // the whole argument area, if the policy lets the code read anywhere
  std::vector<RecordedArgument> arguments{};
};

struct AnswerRecord {
  Word import = 0;
  HostAnswer answer{};
  std::vector<std::string_view> buffers{};  // the writable ones, as the host left them
};

constexpr std::array<std::string_view, 4> digest_names{"registers", "data", "buffers", "heap"};

struct OutcomeRecord {
  Outcome outcome{};
  std::vector<Word> results{};  // the result registers, if the call returned
  std::array<Digest, digest_names.size()> digests{};
};

std::string encode(const BeginRecord& record);
std::string encode(const CallRecord& record);
std::string encode(const AnswerRecord& record);
std::string encode(const OutcomeRecord& record);

// These throw Failure::malformed.
BeginRecord decode_begin(std::string_view body);
CallRecord decode_call(std::string_view body);
AnswerRecord decode_answer(std::string_view body);
OutcomeRecord decode_outcome(std::string_view body);

}  // namespace fpcc
