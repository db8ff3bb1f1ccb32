// `fpcc check`, `run` and `inspect`, as a user runs them.
#include <doctest/doctest.h>

#include "consumer/reader/binary.hpp"
#include "producer/program/binary_writer.hpp"
#include "tests/support/guests.hpp"
#include "tests/support/shell.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

struct Command : Shell {
  Command() { write("box.pcc", toolbox()); }

  void sample(const std::string& name, const std::string& policy = "sandbox") {
    write(name + ".pcc", certified("samples/" + name + ".s", policy));
  }

  template <class Change>
  void altered(const std::string& name, Change change) {
    Binary binary = read_binary(toolbox());
    change(binary);
    write(name, write_binary(binary));
  }
};

}  // namespace

TEST_CASE_FIXTURE(Command, "check gives the verdict as its exit code") {
  CHECK_SAYS("fpcc check box.pcc", 0, "box.pcc is proved safe under sandbox: empty, divide");
  CHECK_SAYS("fpcc check box.pcc --json", 0, R"({"status":"accepted","policy":"sandbox")");
  altered("bad.pcc", [](Binary& binary) { binary.module.segments[0].words[0] = 0; });
  CHECK_SAYS("fpcc check bad.pcc --json", 1, R"({"status":"rejected")");
  CHECK_SAYS("fpcc run bad.pcc --entry count -- 0", 1, "bad.pcc is rejected");
  CHECK_SAYS("head -c 100 box.pcc > cut.pcc; fpcc check cut.pcc", 1, "ends too early");
  CHECK_SAYS("fpcc check box.pcc --policy packet", 1, "certified for the policy sandbox");
  CHECK_SAYS("fpcc check box.pcc --check-steps 1k", 1, "limit on steps");
  CHECK_SAYS("fpcc check absent.pcc", 2, "cannot read absent.pcc: No such file");
  CHECK_SAYS("fpcc check box.pcc --policy sandbx", 2, "nor a stock policy");
  CHECK_SAYS("echo 'read all' > p; fpcc check box.pcc --policy p", 2, "p:1:6");
  CHECK_SAYS("fpcc check box.pcc > /dev/full", 2, "cannot write the standard output");
}

TEST_CASE_FIXTURE(Command, "lemmas can come from a shared file") {
  const Program program = assemble("a.s", ".entry one() -> (r0 n: u32)\n MOV r0 := 1\n RET");
  write("one.pcc", certify(program, {choose_policy("sandbox")}, {.split_lemmas = true}));
  write("lemmas", shared_lemmas());
  CHECK_SAYS("fpcc check one.pcc", 1, "--lemmas FILE");
  CHECK(sh("fpcc run one.pcc --lemmas lemmas --trace t").out == "1\n");
  CHECK_SAYS("fpcc replay t --binary one.pcc --lemmas lemmas", 0, "confirmed 1 call");
}

TEST_CASE_FIXTURE(Command, "the paper's programs run on lists") {
  sample("list_extend");
  CHECK(sh("fpcc run list_extend.pcc --json -- 4 '[1,2]'").out ==
        R"({"status":"returned","result":[5,1,2],"buffers":{},"steps":10})"
        "\n");
  CHECK_SAYS("fpcc run list_extend.pcc --json -- 4294967295 '[]'", 3,
             R"({"status":"overflow","result":null)");
  for (const std::string policy : {"sandbox", "basic"}) {
    sample("list_reverse", policy);
    CHECK(sh("fpcc run list_reverse.pcc --policy " + policy + " -- '[1,2,3]'").out == "[3,2,1]\n");
  }
  sample("list_reverse");
  CHECK_SAYS("echo \"[$(seq -s, 200000)]\" > l; fpcc run list_reverse.pcc -- @l | cut -c-15", 0,
             "[200000,199999,");
  CHECK_SAYS("fpcc run list_reverse.pcc --heap 3M -- @l", 3, "overflow");
  CHECK_SAYS("fpcc run list_reverse.pcc --heap 1M -- @l", 3, "does not fit in the heap");
  CHECK_SAYS("fpcc run list_reverse.pcc --result-items 9 --json -- @l", 3, R"("unreadable")");
  sample("tree_insert");
  CHECK(sh("fpcc run tree_insert.pcc -- 7 '[5,null,null]'").out == "[5,null,[7,null,null]]\n");
}

TEST_CASE_FIXTURE(Command, "arguments are numbers, arrays, strings and files") {
  const std::string run = "fpcc run box.pcc --entry ";
  for (const char* engine : {"jit", "step"})
    CHECK(sh(run + "negate --json --engine " + engine + " -- '[0,0,9]' '[1,65534]'").out ==
          R"({"status":"returned","result":null,"buffers":{"to":[-1,2,9]},"steps":8})"
          "\n");
  CHECK(sh(run + "divide -- -7 2").out == "quotient = -3\nremainder = -1\n");
  CHECK_SAYS(run + "divide --json -- 7 2", 0, R"("results":{"quotient":3,"remainder":1})");
  CHECK(sh(run + R"(last -- '"a\u00e9"' 3)").out == "169\n");
  CHECK(sh("printf 'a\\r\\n' > f; " + run + "last -- @f 2").out == "13\n");

  CHECK_SAYS(run + "last -- hello 1", 2, "a string in double quotes, found text that is not JSON");
  CHECK_SAYS(run + "last -- '[256]' 1", 2, "argument bytes: expected an array of 8-bit");
  CHECK_SAYS(run + "negate -- @f '[1,2]'", 2, "not a whole number of 2-byte elements");
  CHECK_SAYS(run + "divide -- 1.5 2", 2, "argument a: expected an integer, found 1.5");
  CHECK_SAYS(run + "divide -- 1", 2, "takes 2 arguments, not 1: divide(r0 a: i32");
  CHECK_SAYS(run + "divide 1 2", 2, "go after --");
  CHECK_SAYS("fpcc run box.pcc", 2, "one must be named");
}

TEST_CASE_FIXTURE(Command, "a refusal or a stop is exit code 3") {
  const std::string run = "fpcc run box.pcc --json --entry ";
  CHECK_SAYS(run + "last -- '[]' 0", 3, R"({"status":"refused")");
  CHECK_SAYS(run + "last -- '[1]' 2", 3, "its declared range needs 2");
  CHECK_SAYS(run + "count -- 256", 3, "outside u8");
  CHECK_SAYS(run + "count -- 1", 3, R"("status":"trap")");
  CHECK_SAYS(run + "swap_stack --stack 0 -- 1", 3, "needs 4 bytes of stack");
  CHECK_SAYS(run + "spin --fuel 2k", 3, R"("out_of_fuel","result":null,"buffers":{},"steps":2000)");
}

TEST_CASE_FIXTURE(Command, "the console's host functions") {
  write("talk.pcc", talker());
  const std::string run = "fpcc run talk.pcc --policy console --entry ";
  CHECK(sh(run + R"(say -- '"hi\n"' 3)").out == "hi\n3\n");
  CHECK_SAYS(run + R"(say --json -- '"hi\n"' 3)", 0, R"("steps":2,"output":"hi\n"})");
  CHECK(sh(run + "draw -- 1").out == "0\n");
  const std::string noise = run + R"(noise -- '"0123456789abcdef"' 16)";
  CHECK(sh(noise).out != sh(noise).out);
  CHECK_SAYS(run + "watch --fuel 100", 3, "out of fuel");
  CHECK_SAYS("fpcc run talk.pcc --entry watch", 1, "certified for the policy console");
}

TEST_CASE_FIXTURE(Command,
                  "inspect shows signatures, code and the theorem, or that there is none") {
  const std::string shown = sh("fpcc inspect box.pcc").out;
  for (const char* part :
       {"last(r0 bytes: const u8[n], r1 n: u32) -> (r0 byte: u32) requires 0 < n",
        "\nproved under sandbox", "Pre module 0x4000000 empty start R M ->",
        "write data arguments stack heap", "count:\n", "TRAP 7", "00000064", "proof for sandbox"})
    CHECK_HAS(shown, part);
  CHECK(shown.find("Returns") == std::string::npos);
  sample("month_days", "total");
  CHECK_SAYS("fpcc inspect month_days.pcc", 0, "Returns (world_of policy module month_days");
  altered("bad.pcc", [](Binary& binary) { binary.module.segments[0].words[0] = 0; });
  CHECK_SAYS("fpcc inspect bad.pcc", 0, "not proved under sandbox");
  CHECK_SAYS("fpcc inspect bad.pcc --policy sandbox", 1, "ILLEGAL");
}

TEST_CASE_FIXTURE(Command, "hostile names stay text") {
  altered("evil.pcc", [](Binary& binary) {
    binary.module.entries[1].signature.name = "\033[2J\nproved";
    binary.module.entries[1].signature.results[0].name = "\"\033\xff";
    binary.module.notes["\033"] = "\033";
  });
  const std::string entry = R"sh( --entry "$(printf '\033[2J\nproved')" --trace t )sh";
  const Ran ran =
      sh("fpcc check evil.pcc; fpcc inspect evil.pcc; fpcc run evil.pcc;"
         "fpcc run evil.pcc" +
         entry + "-- 1 1; fpcc run evil.pcc --json" + entry +
         "-- 1 1; fpcc replay t --binary evil.pcc --calls");
  CHECK((ran.out + ran.err).find_first_of("\033\xff") == std::string::npos);
  CHECK_HAS(ran.out, R"(call 2: \x1b[2J\x0aproved(1, 1))");
  CHECK_HAS(ran.out, R"("\"\u001b\ufffd":1)");
}

TEST_CASE_FIXTURE(Shell, "an unusable command line is exit code 2") {
  CHECK_SAYS("fpcc", 2, "a command is needed");
  CHECK_SAYS("fpcc prove x", 2, "prove");
  CHECK_SAYS("fpcc check", 2, "BIN is required");
  CHECK_SAYS("fpcc run x --engine fast", 2, "fast not in {jit,step}");
  CHECK_SAYS("fpcc run x --fuel -1", 2, "--fuel takes a whole number");
  CHECK_SAYS("fpcc run x --heap 99999999999G", 2, "--heap takes a whole number");
  CHECK_SAYS("fpcc run x --key k", 2, "--key requires --trace");
  CHECK_SAYS("fpcc replay t --binary x --key ''", 2, "cannot be empty");
  CHECK_SAYS("fpcc --help", 0, "certify");
  CHECK_SAYS("fpcc filter --help", 0, "Examples:");
}

TEST_CASE_FIXTURE(Shell, "the producer is the one beside the command, and the consumer has no Z3") {
  CHECK_SAYS("cp \"$(command -v fpcc)\" .; ./fpcc certify a.s", 2, "needs the producer");
  write("fpcc-producer", "#!/bin/sh\nprintf '<%s>' \"$@\"; exit 1\n");
  CHECK_SAYS("chmod +x fpcc-producer; ./fpcc lemmas -o 'a b' --", 1, "<lemmas><-o><a b><-->");
  const std::string libraries = sh("ldd ./fpcc").out;
  CHECK_HAS(libraries, "libgmp");
  CHECK(libraries.find("z3") == std::string::npos);
}
