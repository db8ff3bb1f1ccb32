// A page that has drifted from the product, or hides an example, is caught at the right line.
#include <doctest/doctest.h>

#include "tests/docs/examples.hpp"
#include "tests/support/scratch.hpp"

namespace fpcc::docs {
namespace {

std::string complaint_about(const std::string& text) {
  try {
    run_examples(read_page(text));
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "none";
}

std::string block(const std::string& kind, const std::string& body) {
  return "```" + kind + '\n' + body + "\n```\n";
}

}  // namespace

TEST_CASE("output and exit codes are compared") {
  const auto session = [](const std::string& body) {
    return complaint_about(block("console", body));
  };
  CHECK(session("$ seq 11 15\n11\n...\n1...4\n15\n$ false\n$ echo $?\n1") == "none");
  CHECK_HAS(session("$ echo 1\n2"), "2: it prints something else");
  CHECK_HAS(session("$ seq 3\n1\n2"), "2: it prints something else");
  CHECK_HAS(session("$ seq 3\n1\n...\n2"), "2: it prints something else");
  CHECK_HAS(session("$ echo abc\na...d"), "2: it prints something else");
  CHECK_HAS(session("$ echo warning >&2"), "2: it prints something else");
  CHECK_HAS(session("$ true\n$ false"), "3: it exits with 1");
  CHECK_HAS(session("$ true\n$ echo $?\n1"), "2: it exits with 0");
  CHECK_HAS(session("echo"), "2: a session starts with");
  CHECK_HAS(complaint_about(block("sh", "true\nfalse\ntrue")), "3: it exits with 1");
}

TEST_CASE("a source must be used") {
  const std::string source = block("c a.c", "int f(void) { return x; }");
  CHECK_HAS(complaint_about(source + block("sh", "fpcc certify a.c -o a.pcc")), "5: it exits with");
  CHECK_HAS(complaint_about(source + block("sh", "ls samples")), "1: no command uses a.c");
  CHECK_HAS(complaint_about(source + source + block("sh", "cat a.c")), "1: no command uses a.c");
}

TEST_CASE("a block is run, or marked as no example") {
  CHECK(complaint_about(block("text grammar", "a := b")) == "none");
  for (const char* kind : {"", "text", "c", "text output", "console ci", "bash"})
    CHECK_HAS(complaint_about(block(kind, "$ true")), "1: this block is not run");
  CHECK_HAS(complaint_about("So:\n\n    fpcc run\n"), "3: code must be fenced");
  CHECK_HAS(complaint_about("- So:\n  ```sh\n  false\n  ```\n"), "2: code must be fenced");
  CHECK_HAS(complaint_about("```sh\ntrue\n"), "1: this fence is never closed");
}

TEST_CASE("what is left to CI must be in its scripts") {
  CHECK(complaint_about(block("sh ci", "scripts/demo  # a comment")) == "none");
  CHECK_HAS(complaint_about(block("sh ci", "scripts/dem")), "2: CI's scripts do not have");
  CHECK_HAS(complaint_about(block("cmake other.cmake ci", "x()")), "1: CI's scripts do not have");
}

}  // namespace fpcc::docs
