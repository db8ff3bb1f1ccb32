// Every kind of text input, as Windows and its editors save it.
#include "tests/producer_commands/support.hpp"

namespace fpcc {
namespace {

using Saver = std::string (*)(const std::string& ascii);

std::string in_notepad(const std::string& ascii) {
  std::string bytes = "\xef\xbb\xbf";
  for (const char c : ascii) bytes += c == '\n' ? "\r\n" : std::string(1, c);
  return bytes;
}

std::string in_utf16(const std::string& ascii) {
  std::string bytes = "\xff\xfe";
  for (const char c : in_notepad(ascii).substr(3)) bytes += {c, '\0'};
  return bytes;
}

std::string in_unmarked_big_endian(const std::string& ascii) {
  std::string bytes;
  for (const char c : ascii) bytes += {'\0', c};
  return bytes;
}

using Files = std::vector<std::pair<std::string, std::string>>;

// What the command prints, which must not depend on how the files are saved.
void check_alike(const Files& files, const std::string& command) {
  Workspace here;
  for (const auto& [name, text] : files) here.write(name, text);
  const test::Ran plain = here.sh(command);
  REQUIRE_MESSAGE(plain.exit == 0, plain.err);
  for (const Saver saved : {in_notepad, in_utf16, in_unmarked_big_endian}) {
    for (const auto& [name, text] : files) here.write(name, saved(text));
    const test::Ran ran = here.sh(command);
    CHECK_MESSAGE(ran.out == plain.out, ran.err);
  }
}

const char* const uses_header = "#include \"outer.h\"\nint f(const int *a) { return at(a); }\n";

}  // namespace

TEST_CASE("sources give the same binary however they are saved") {
  const std::string certify = "fpcc certify -o a.pcc --json ";
  check_alike({{"a.s", sample("list_reverse.s")}}, certify + "a.s");
  check_alike({{"a.stk", sample("stack/example1.stk")}}, certify + "a.stk");
  check_alike({{"a.c", sample("contracts/log2.c")}, {"a.proof", sample("contracts/log2.proof")}},
              certify + "a.c");
  check_alike({{"a.c",
                "#include \"outer.h\"\n//@ requires \\valid_read(a + (0 .. LAST));\nint f(const "
                "int *a) { return at(a); }\n"},
               {"outer.h",
                "#pragma once\n#include \"inner.h\"\n#include \"outer.h\"\nstatic int at(const int "
                "*a) {\n  //@ assert LAST == 3;\n  return a[LAST];\n}\n"},
               {"inner.h", "#define LAST \\\n  3\n"}},
              certify + "a.c");
}

TEST_CASE("so do policies, keys and arguments") {
  check_alike({{"a.s", sample("list_extend.s")},
               {"own.policy", "# A host's own.\nread arguments heap\nwrite heap\n"},
               {"key", "fpcc-secret-key " + std::string(64, '7') + "\n"},
               {"list", "[1,\n 2]\n"}},
              "rm -f t; fpcc certify a.s --policy own.policy -o a.pcc && "
              "fpcc run a.pcc --policy own.policy --trace t --key key -- 4 @list && cksum t");
}

TEST_CASE("a code page or a damaged file is named as the cause") {
  Workspace here;
  const auto certify = [&] { return here.fpcc({"certify", "a.c", "-o", "a.pcc"}); };
  const std::string header = "static int at(const int *a) { return 1; }\n";
  here.write("a.c", uses_header);
  here.write("outer.h", "// \xa9 1999\r\n" + header);
  CHECK(certify().exit == 0);
  here.write("outer.h", in_utf16(header) + "x");
  CHECK(certify().logs("outer.h:2: byte 0x78 is not valid UTF-16"));
  here.write("a.c", "\n// \xa9 1999\n");
  CHECK(certify().logs("a.c:2: byte 0xa9 is not valid UTF-8; save the file as UTF-8"));
}

}  // namespace fpcc
