// `fpcc link` and bytecode sources, as a user runs them.
#include <doctest/doctest.h>

#include "tests/support/shell.hpp"

using namespace fpcc::test;

TEST_CASE_FIXTURE(Shell, "the client of Example 2 is certified once and linked twice") {
  for (const char* name : {"example1", "example2", "example3"})
    REQUIRE(sh(std::string("fpcc certify " FPCC_SOURCE_DIR "/samples/stack/") + name + ".stk -o " +
               name + ".pcc")
                .exit == 0);
  CHECK_SAYS("fpcc run example2.pcc -- 1", 1, "open imports, which `fpcc link` must resolve: 0");
  CHECK_SAYS("fpcc link example2.pcc example1.pcc -o all.pcc", 0, "2 files linked under sandbox");
  CHECK_SAYS("fpcc run all.pcc --entry 10 --json -- 40", 0, "\"result\":42");
  CHECK_SAYS("fpcc link example2.pcc example3.pcc -o small.pcc", 1, "counterexample: b = ");
  CHECK_FALSE(has("small.pcc"));
  CHECK_SAYS("fpcc link example2.pcc example3.pcc --assume 'b < 7' -o small.pcc", 1,
             "b = 6, s0 = 7");
  CHECK_SAYS("fpcc link example2.pcc example3.pcc --assume 'b < 6' -o small.pcc", 0, "linked");
  CHECK_SAYS("fpcc run small.pcc --entry 10 --json -- 5", 0, "\"result\":7");
  CHECK_SAYS("fpcc run small.pcc --entry 10 -- 6", 3, "requires");
  CHECK_SAYS("fpcc explain small.pcc", 0, "CALL");

  CHECK_SAYS(
      "fpcc link example2.pcc example1.pcc --split-lemmas -o bare.pcc && "
      "fpcc lemmas -o lemmas && fpcc link bare.pcc -o again.pcc && "
      "fpcc check bare.pcc --lemmas lemmas",
      0, "sandbox");
  CHECK_SAYS("fpcc link example1.pcc -o example1.pcc", 2, "would replace the input");
  CHECK_SAYS("fpcc link absent.pcc -o out.pcc", 2, "absent.pcc");
  CHECK_SAYS("fpcc link -o out.pcc", 2, "BIN is required");
  write("under.stk", "export f: (-; -; true -> -; -; true)\nf: dup\nret\n");
  CHECK_SAYS("fpcc certify under.stk -o out.pcc", 1, "under.stk:2:4: stack underflow");
}
