// C modules, linked with each other and with the other languages.
#include <doctest/doctest.h>

#include "producer/program/binary_writer.hpp"
#include "tests/support/shell.hpp"

using namespace fpcc;
using namespace fpcc::test;

TEST_CASE_FIXTURE(Shell, "a C library and its client are certified apart, linked and run") {
  REQUIRE(sh("cp " FPCC_SOURCE_DIR "/samples/link/*.c .").exit == 0);
  CHECK_SAYS("fpcc certify search.c -o search.pcc", 0, "proved");
  CHECK_SAYS("fpcc certify largest.c -o largest.pcc", 0, "given 1 import");
  CHECK_SAYS("fpcc check largest.pcc", 1, "must resolve: position_of_largest");
  CHECK_SAYS("fpcc link largest.pcc search.pcc -o both.pcc", 0, "linked");
  CHECK_SAYS("fpcc run both.pcc --entry largest --json -- [3,9,-4,8] 4", 0, "\"result\":9");

  CHECK_SAYS(
      "sed 's/result < n/result <= n/' search.c > weak.c && fpcc certify weak.c -o weak.pcc"
      " && fpcc link largest.pcc weak.pcc -o out.pcc",
      1, "counterexample: ");
  CHECK_SAYS("sed 's/result < n/result <= n/' largest.c > rash.c && fpcc certify rash.c -o out.pcc",
             1, "rash.c:9");

  // This library is safe alone, and would lead the client out of its buffer.
  CHECK_SAYS("sed 's/return best/return n/' weak.c > other.c && fpcc certify other.c -o other.pcc",
             0, "proved");
  Binary changed = read_binary(read("both.pcc"));
  const std::vector<Word> other = read_binary(read("other.pcc")).module.segments[0].words;
  REQUIRE(changed.module.segments.back().words != other);
  changed.module.segments.back().words = other;
  changed.module.segments.back().size = static_cast<Word>(other.size());
  write("changed.pcc", write_binary(changed));
  CHECK_SAYS("fpcc check changed.pcc", 1, "does not show this code safe");
}

TEST_CASE_FIXTURE(Shell, "C calls assembly with a local array, and bytecode calls C") {
  write("middle.c", R"(
    /*@ requires \valid(bytes + (0 .. count - 1)); ensures \result == count; */
    extern unsigned fill(unsigned char *bytes, unsigned count, unsigned char value);
    /*@ ensures 0 <= \result <= 510; */
    int twice(int n) {
      unsigned char two[2];
      fill(two, 2, (unsigned char)n);
      return two[0] + two[1];
    })");
  write("top.stk",
        "import twice: (-; int; true -> -; int; s(0) >= 0)\n"
        "export top: (-; int; true -> -; int; s(0) > 0)\n"
        "top: call twice\npushc 1\nbinop +\nret\n");
  CHECK_SAYS(
      "fpcc certify middle.c -o middle.pcc && fpcc certify top.stk -o top.pcc && "
      "fpcc certify " FPCC_SOURCE_DIR
      "/samples/link/fill.s -o fill.pcc && "
      "fpcc link top.pcc middle.pcc fill.pcc -o all.pcc && "
      "fpcc run all.pcc --entry top --json -- 20",
      0, "\"result\":41");
}

TEST_CASE_FIXTURE(Shell, "a function that needs its buffers apart is not exported") {
  const std::string buffers = "/*@ requires \\valid(a) && \\valid(b); ensures *a == 1; */\n";
  write("library.c",
        buffers + "void set(int *a, int *b) { *a = 1; *b = 2; }\nint one(void) { return 1; }");
  write("client.c",
        buffers + "void set(int *a, int *b);\nint f(void) { int x; set(&x, &x); return x; }");
  CHECK_SAYS(
      "fpcc certify library.c -o library.pcc && fpcc certify client.c -o client.pcc && "
      "fpcc link client.pcc library.pcc -o out.pcc",
      1, "library.pcc does not export");
  write("bare.c", "int g(void);\nint f(void) { return g(); }");
  CHECK_SAYS("fpcc certify bare.c -o out.pcc", 2, "give its prototype a contract");
}
