// Encodes and decodes trace records, with the numbers and strings that binaries use.
#include "consumer/trace/records.hpp"

#include <algorithm>

#include "consumer/reader/bytes.hpp"

namespace fpcc {
namespace {

class Encoder {
 public:
  void number(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) body_ += static_cast<char>(value | 0x80);
    body_ += static_cast<char>(value);
  }
  void integer(std::int64_t value) {
    const auto doubled = 2 * static_cast<std::uint64_t>(value);
    number(value < 0 ? ~doubled : doubled);
  }
  void text(std::string_view bytes) {
    number(bytes.size());
    body_ += bytes;
  }
  void digest(const Digest& bytes) { body_ += as_text(bytes); }
  void value(const Value& structured) {
    for (const Value::Item& item : structured.items())
      number(4 * std::uint64_t{item.number} + static_cast<std::uint64_t>(item.kind));
  }
  std::string finish() { return std::move(body_); }

 private:
  std::string body_;
};

class Decoder : public Bytes {
 public:
  explicit Decoder(std::string_view body) : Bytes("in its body", body) {}

  Word word() { return static_cast<Word>(number(UINT32_MAX)); }
  bool flag() { return number(1, "a flag") == 1; }
  std::uint64_t count() { return number(register_count, "a count"); }

  Digest digest() {
    Digest bytes;
    std::ranges::copy(take(bytes.size()), bytes.begin());
    return bytes;
  }

  Value value() {
    Value structured;
    std::vector<Word> missing;  // how many more elements each open array has
    do {
      const std::uint64_t code = number(4 * std::uint64_t{UINT32_MAX} + 3, "an item");
      const auto content = static_cast<Word>(code / 4);
      if (!missing.empty()) --missing.back();
      switch (static_cast<Value::Kind>(code % 4)) {
        case Value::Kind::null: structured.add_null(); break;
        case Value::Kind::number: structured.add_number(content); break;
        case Value::Kind::array:
          structured.open_array();
          missing.push_back(content);
          break;
        default: fail("an item is of no known kind");
      }
      for (; !missing.empty() && missing.back() == 0; missing.pop_back()) structured.close_array();
    } while (!missing.empty());
    return structured;
  }

  void finish() const {
    if (left() > 0) fail("there are bytes after the end");
  }
};

}  // namespace

std::string_view record_kind_name(RecordKind kind) {
  switch (kind) {
    case RecordKind::begin: return "begin";
    case RecordKind::call: return "call";
    case RecordKind::answer: return "answer";
    case RecordKind::outcome: return "outcome";
    case RecordKind::reset: return "reset";
    case RecordKind::end: return "end";
  }
  return "unknown";
}

std::string encode(const BeginRecord& record) {
  Encoder out;
  out.number(record.signer.has_value());
  if (record.signer) out.digest(*record.signer);
  out.digest(record.binary);
  out.digest(record.policy);
  out.text(record.policy_name);
  out.number(record.limits.stack);
  out.number(record.limits.heap);
  out.number(record.limits.evaluation);
  return out.finish();
}

BeginRecord decode_begin(std::string_view body) {
  Decoder in(body);
  BeginRecord record;
  if (in.flag()) record.signer = in.digest();
  record.binary = in.digest();
  record.policy = in.digest();
  record.policy_name = in.text();
  record.limits.stack = in.number();
  record.limits.heap = in.number();
  record.limits.evaluation = in.number();
  in.finish();
  return record;
}

std::string encode(const CallRecord& record) {
  Encoder out;
  out.number(record.entry);
  out.number(record.fuel);
  out.number(record.area_size);
  out.text(record.area);
  out.number(record.arguments.size());
  for (const RecordedArgument& argument : record.arguments) {
    out.number(static_cast<std::uint64_t>(argument.kind));
    if (argument.kind == Argument::Kind::structured) {
      out.value(argument.value);
    } else {
      out.integer(argument.number);
    }
    if (argument.kind == Argument::Kind::buffer) out.text(argument.bytes);
  }
  return out.finish();
}

CallRecord decode_call(std::string_view body) {
  Decoder in(body);
  CallRecord record{in.number(), in.number(), in.number(), in.text()};
  record.arguments.resize(in.count());
  for (RecordedArgument& argument : record.arguments) {
    argument.kind = static_cast<Argument::Kind>(
        in.number(static_cast<std::uint64_t>(Argument::Kind::structured), "an argument's kind"));
    if (argument.kind == Argument::Kind::structured) {
      argument.value = in.value();
    } else {
      argument.number = zigzag(in.number());
    }
    if (argument.kind == Argument::Kind::buffer) argument.bytes = in.text();
  }
  in.finish();
  return record;
}

std::string encode(const AnswerRecord& record) {
  Encoder out;
  out.number(record.import);
  out.number(record.answer.has_value());
  if (record.answer) out.integer(*record.answer);
  out.number(record.buffers.size());
  for (const std::string_view buffer : record.buffers) out.text(buffer);
  return out.finish();
}

AnswerRecord decode_answer(std::string_view body) {
  Decoder in(body);
  AnswerRecord record{in.word()};
  if (in.flag()) record.answer = zigzag(in.number());
  record.buffers.resize(in.count());
  for (std::string_view& buffer : record.buffers) buffer = in.text();
  in.finish();
  return record;
}

std::string encode(const OutcomeRecord& record) {
  Encoder out;
  out.number(static_cast<std::uint64_t>(record.outcome.ending));
  out.number(record.outcome.code);
  out.number(record.outcome.steps);
  out.number(record.results.size());
  for (const Word result : record.results) out.number(result);
  for (const Digest& digest : record.digests) out.digest(digest);
  return out.finish();
}

OutcomeRecord decode_outcome(std::string_view body) {
  Decoder in(body);
  OutcomeRecord record{{static_cast<Ending>(in.word()), in.word(), in.number()}};
  record.results.resize(in.count());
  for (Word& result : record.results) result = in.word();
  for (Digest& digest : record.digests) digest = in.digest();
  in.finish();
  return record;
}

}  // namespace fpcc
