// The two list samples are the paper's programs, instruction for instruction.
#include <doctest/doctest.h>

#include "consumer/io/text.hpp"
#include "tests/assembler/support.hpp"

namespace fpcc {
namespace {

std::string listing_of(const std::string& sample) {
  return listing(assemble(sample, read_text_file(FPCC_SOURCE_DIR "/samples/" + sample)));
}

TEST_CASE("list_extend.s is Felty's Figure 2") {
  CHECK(listing_of("list_extend.s") ==
        "MOV r3 := 1; ST m(r8 + 0) := r3; ADD r3 := r0 + r3; ST m(r8 + 1) := r3; "
        "ST m(r8 + 2) := r2; ADDC r1 := r8 + 0; ADDC r8 := r8 + 3; LD r0 := m(r1 + 1); "
        "ADDC r6 := r7 + 0; JMP r6");
}

TEST_CASE("list_reverse.s is Felty's Figure 14") {
  CHECK(listing_of("list_reverse.s") ==
        "MOV r0 := 0; ST m(r8 + 0) := r0; ADDC r2 := r8 + 0; ADDC r8 := r8 + 1; "
        "LD r5 := m(r1 + 0); BEQ (r5 = r0) 0xf; LD r3 := m(r1 + 1); LD r1 := m(r1 + 2); "
        "ADDC r4 := r0 + 1; ST m(r8 + 0) := r4; ST m(r8 + 1) := r3; ST m(r8 + 2) := r2; "
        "ADDC r2 := r8 + 0; ADDC r8 := r8 + 3; JMP r6; ADDC r1 := r2 + 0; JMP r7");
}

}  // namespace
}  // namespace fpcc
