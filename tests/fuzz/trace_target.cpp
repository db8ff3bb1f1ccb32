// Reads and replays a trace. No fuzzer can guess a hash, so input that does not begin as a trace
// does is a list of records, each a kind and a text, and these are chained for it.
#include <sys/mman.h>
#include <unistd.h>

#include "consumer/reader/bytes.hpp"
#include "consumer/trace/replay.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/trial/stored.hpp"

namespace fpcc::test {
namespace {

std::vector<std::string> seeds() {
  std::vector<std::string> inputs{stored("calls.trace")};
  std::string records;
  ChainReader reader(stored_path("calls.trace"));
  while (std::optional<Record> record = reader.next()) {
    if (record->kind == RecordKind::begin) {
      BeginRecord begin = decode_begin(record->body);
      begin.signer.reset();
      record->body = encode(begin);
    }
    records += static_cast<char>(record->kind) + with_length(record->body);
    if (record->kind == RecordKind::outcome) inputs.push_back(records);
  }
  return inputs;
}

void chain(std::string_view input, const std::string& path) {
  Bytes bytes("records", input);
  bytes.take(1);
  ChainWriter writer(path, decode_begin(bytes.text()), {.batched = true});
  succeeds([&] {
    while (bytes.left() > 0) {
      const auto kind = static_cast<RecordKind>(bytes.take(1)[0]);
      writer.append(kind, bytes.text());
    }
  });
  writer.close();
}

bool accepts(std::string_view input) {
  static Loader loader(fuzzing_limits);
  static const std::string binary = stored("plugin.pcc");
  static const Policy policy = stored_policy();
  const Descriptor file(memfd_create("trace", 0));
  const std::string path = "/proc/self/fd/" + std::to_string(file.get());
  ReplayReport report;
  return succeeds([&] {
           input.starts_with('\177') ? write_all(file.get(), input, path) : chain(input, path);
           report = replay(path, binary, policy,
                           {.max_steps = 100'000, .max_evaluation = 100'000, .loader = &loader});
         }) &&
         report.verdict == ReplayReport::confirmed;
}

}  // namespace

const FuzzTarget trace_target{"trace", seeds, accepts};

}  // namespace fpcc::test
