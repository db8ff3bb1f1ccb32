// A changed trace is found out, at the first record that differs.
#include <doctest/doctest.h>

#include <random>

#include "consumer/trace/keys.hpp"
#include "tests/trace/recorded.hpp"

using namespace fpcc;
using namespace fpcc::test;

TEST_CASE_FIXTURE(Recorded, "an edited byte is blamed on its record") {
  record_talk({SecretKey(KeySeed{1})});
  const std::string whole = read("trace");
  const std::vector<std::size_t> record_ends = ends();
  for (std::size_t at = 10; at < whole.size(); at += 3) {
    std::string edited = whole;
    edited[at] = static_cast<char>(edited[at] ^ 1 << at % 8);
    write("trace", edited);
    CHECK_DIFFERS(replayed(), std::ranges::upper_bound(record_ends, at) - record_ends.begin() + 1,
                  "record");
  }
}

TEST_CASE_FIXTURE(Recorded, "dropped, repeated and reordered records break the chain") {
  record_talk();
  const std::string whole = read("trace");
  const std::vector<std::size_t> end = ends();
  const auto calls = [&](std::size_t first, std::size_t last) {
    return whole.substr(end[3 * first - 3], end[3 * last] - end[3 * first - 3]);
  };
  const auto with = [&](const std::string& middle) {
    write("trace", whole.substr(0, end[0]) + middle + whole.substr(end[6]));
    return replayed();
  };
  CHECK(with(calls(1, 2)).verdict == ReplayReport::confirmed);
  CHECK_DIFFERS(with(calls(2, 2)), 2, "breaks the hash chain");
  CHECK_DIFFERS(with(calls(1, 1)), 5, "breaks the hash chain");
  CHECK_DIFFERS(with(calls(2, 2) + calls(1, 1)), 2, "breaks the hash chain");
  CHECK_DIFFERS(with(calls(1, 1) + calls(1, 2)), 5, "breaks the hash chain");
}

TEST_CASE_FIXTURE(Recorded, "a dropped last session shows against the head") {
  record_talk();
  const std::string first = read("trace");
  const Digest head = record_talk();
  CHECK(replayed(talker(), {.head = head}).sessions == 2);
  write("trace", first);
  CHECK_DIFFERS(replayed(talker(), {.head = head}), 9, "is missing");
}

TEST_CASE_FIXTURE(Recorded, "another binary or policy is named as such") {
  record_talk();
  CHECK_DIFFERS(replayed(toolbox()), 1, "another binary");
  Policy policy = choose_policy("console");
  policy.text += "\n";
  CHECK_DIFFERS(replay(trace, talker(), policy), 1, "another policy");
  forge_record(1, decode_begin, [](BeginRecord& begin) { begin.policy_name = "own.policy"; });
  CHECK_FAILS(unusable, replayed(), "own.policy, which must be given");
}

TEST_CASE_FIXTURE(Recorded, "the proof is checked again") {
  record_talk();
  std::string spoiled = talker();
  spoiled.pop_back();
  forge_record(1, decode_begin, [&](BeginRecord& begin) { begin.binary = hash(spoiled); });
  CHECK_FAILS(malformed, replayed(spoiled), "ends too early");
}

TEST_CASE_FIXTURE(Recorded, "a forger who mends the chain must still agree with the code") {
  record_talk();
  SUBCASE("result") {
    forge_record(4, decode_outcome, [](OutcomeRecord& record) { record.results[0] = 4; });
    CHECK_DIFFERS(replayed(), 4, "the trace has the results (4), and replay has (3)");
  }
  SUBCASE("steps") {
    forge_record(4, decode_outcome, [](OutcomeRecord& record) { ++record.outcome.steps; });
    CHECK_DIFFERS(replayed(), 4, "returned after 3 steps, and replay has returned after 2");
  }
  SUBCASE("an answer outside the contract") {
    forge_record(3, decode_answer, [](AnswerRecord& record) { record.answer = 10; });
    CHECK_DIFFERS(replayed(), 4, "random answered 10, which breaks its contract");
  }
  SUBCASE("what the host wrote") {
    forge_record(6, decode_answer, [](AnswerRecord& record) { record.buffers = {"evil"}; });
    CHECK_DIFFERS(replayed(), 7, "other contents in the buffers");
  }
  SUBCASE("more than the host may write") {
    forge_record(6, decode_answer, [](AnswerRecord& record) { record.buffers = {"evil!"}; });
    CHECK_DIFFERS(replayed(), 6, "writes other bytes");
  }
  SUBCASE("a false precondition") {
    forge_record(2, decode_call, [](CallRecord& record) { record.arguments[0].number = 0; });
    CHECK_DIFFERS(replayed(), 2, "requires 0 < bound");
  }
  SUBCASE("a buffer elsewhere") {
    forge_record(5, decode_call, [](CallRecord& record) { record.arguments[0].number = -4; });
    CHECK_DIFFERS(replayed(), 5, "outside the argument area");
  }
  SUBCASE("no answer") {
    forge([](std::vector<Record>& records) { records.erase(records.begin() + 2); });
    CHECK_DIFFERS(replayed(), 3, "call 1 asks the host for random");
  }
  SUBCASE("impossible limits") {
    forge_record(1, decode_begin, [](BeginRecord& record) { record.limits.heap = UINT64_MAX; });
    CHECK_DIFFERS(replayed(), 1, "impossible limits");
  }
}

TEST_CASE_FIXTURE(Recorded, "garbled bodies in a valid chain get a verdict") {
  record_talk();
  const std::string whole = read("trace");
  std::mt19937 random(1);
  int found = 0;
  for (int round = 0; round < 200; ++round) {
    write("trace", whole);
    forge([&](std::vector<Record>& records) {
      Record& record = records[1 + random() % 6];
      std::string& body = record.body;
      body.replace(random() % std::min<std::size_t>(body.size(), 20), random() % 3, random() % 8,
                   static_cast<char>(random()));
      if (round % 10 == 0) record.kind = static_cast<RecordKind>(random() % 8);
    });
    found += replayed().verdict == ReplayReport::differs ? 1 : 0;
  }
  CHECK(found > 170);
}

TEST_CASE_FIXTURE(Recorded, "only the demanded key will do") {
  const PublicKey honest = generate_key_files(path("key"));
  const SecretKey forger(KeySeed{2});
  record_talk({read_secret_key(path("key"))});
  const ReplayOptions demand{.signer = read_public_key(path("key.pub"))};
  CHECK(replayed(talker(), demand).signer == honest);
  CHECK(replayed(talker(), demand).verdict == ReplayReport::confirmed);
  CHECK_FAILS(unusable, record_talk(), "it is signed");

  const auto claim = [&](std::optional<PublicKey> signer, const TraceOptions& options) {
    forge(
        [&](std::vector<Record>& records) {
          BeginRecord begin = decode_begin(records[0].body);
          begin.signer = signer;
          records[0].body = encode(begin);
        },
        options);
    return replayed(talker(), demand);
  };
  CHECK_DIFFERS(claim(std::nullopt, {}), 1, "is not signed");
  CHECK_DIFFERS(claim(forger.public_key(), {forger}), 1, "is signed by another key");
  CHECK_DIFFERS(claim(honest, {forger}), 1, "signature that is not by the trace's key");
  CHECK_FAILS(unusable, record_talk({read_secret_key(path("key"))}), "signature that is not by");
}

TEST_CASE_FIXTURE(Recorded, "key files are private, never overwritten, and not mixed up") {
  const PublicKey key = generate_key_files(path("key"));
  using std::filesystem::perms;
  CHECK(std::filesystem::status(path("key")).permissions() ==
        (perms::owner_read | perms::owner_write));
  CHECK_FAILS(unusable, generate_key_files(path("key")), "File exists");
  CHECK(read_secret_key(path("key")).public_key() == key);
  CHECK(read_public_key(write("dos", "\xef\xbb\xbf" + read("key.pub") + "\r\n")) == key);
  CHECK_FAILS(unusable, read_secret_key(path("key.pub")), "holds a public key");
  CHECK_FAILS(unusable, read_public_key(path("key")), "holds a secret key");
  CHECK_FAILS(unusable, read_public_key(write("short", "fpcc-public-key 12")), "not a key file");
  write("taken.pub", "");
  CHECK_FAILS(unusable, generate_key_files(path("taken")), "File exists");
  CHECK_FALSE(has("taken"));
}
