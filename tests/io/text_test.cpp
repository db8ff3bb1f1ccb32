// Text is decoded whatever saved it, and untrusted text cannot control a terminal.
#include "consumer/io/text.hpp"

#include <doctest/doctest.h>

#include "tests/support/scratch.hpp"

using namespace fpcc;
using namespace std::string_literals;

namespace {

template <class Unit>
std::string encoded(const std::basic_string<Unit>& units, bool is_big_endian) {
  std::string bytes;
  for (const Unit unit : units)
    for (std::size_t i = 0; i < sizeof unit; ++i)
      bytes += static_cast<char>(unit >> 8 * (is_big_endian ? sizeof unit - 1 - i : i));
  return bytes;
}

}  // namespace

TEST_CASE("every Unicode encoding and line end gives the same text") {
  const std::string plain = "a é€\U0001F600\nb\n";
  CHECK(decode_text(plain, "f") == plain);
  CHECK(decode_text("\xef\xbb\xbf" + plain, "f") == plain);
  CHECK(decode_text("a\r\nb\rc\n\r\n", "f") == "a\nb\nc\n\n");
  CHECK(decode_text("", "f").empty());
  for (const bool is_big_endian : {false, true}) {
    CHECK(decode_text(encoded(u"\ufeffa é€\U0001F600\r\nb\r\n"s, is_big_endian), "f") == plain);
    CHECK(decode_text(encoded(u"a é€\U0001F600\nb\n"s, is_big_endian), "f") == plain);
    CHECK(decode_text(encoded(U"\ufeffa é€\U0001F600\nb\n"s, is_big_endian), "f") == plain);
  }
}

TEST_CASE("other bytes are refused at their line") {
  CHECK_FAILS(unusable, decode_text("ok\r\ncaf\xe9\n", "f"), "f:2: byte 0xe9 is not valid UTF-8");
  CHECK_FAILS(unusable, decode_text("\xc0\xaf", "f"), "not valid UTF-8");
  CHECK_FAILS(unusable, decode_text("\xed\xa0\x80", "f"), "not valid UTF-8");
  CHECK_FAILS(unusable,
              decode_text("\xff\xfe"
                          "a\0b"s,
                          "f"),
              "not valid UTF-16");
  CHECK_FAILS(unusable,
              decode_text("\xff\xfe\x01\xd8"
                          "a\0"s,
                          "f"),
              "not valid UTF-16");
  CHECK_FAILS(unusable, decode_text("\177PCC\0"s, "f"), "not a text file");
}

TEST_CASE("controls, direction overrides and stray bytes are spelled out") {
  CHECK(printable("café") == "café");
  CHECK(printable("\033[2J\r\n\177") == R"(\x1b[2J\x0d\x0a\x7f)");
  CHECK(printable("\xc2\x9b\x9b\xe2\x80\xae\xe2\x80\xac") == R"(\u009b\x9b\u202e\u202c)");
  CHECK(printable_lines("a\n\tb\r") == "a\n\tb\\x0d");
}
