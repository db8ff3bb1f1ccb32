// Decodes text input, and escapes untrusted text for terminals and logs.
#include "consumer/io/text.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <optional>

#include "consumer/error.hpp"
#include "consumer/io/files.hpp"

namespace fpcc {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  std::string_view name;
  std::string_view mark;
  std::size_t unit;
  bool is_big_endian;
};

// UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
constexpr std::array<Encoding, 5> encodings{{{"UTF-32", "\xff\xfe\0\0"sv, 4, false},
                                             {"UTF-32", "\0\0\xfe\xff"sv, 4, true},
                                             {"UTF-16", "\xff\xfe", 2, false},
                                             {"UTF-16", "\xfe\xff", 2, true},
                                             {"UTF-8", "\xef\xbb\xbf", 1, false}}};

// Without a mark, a zero in one of the first two bytes is half of an ASCII character in UTF-16.
Encoding detect(std::string_view bytes) {
  for (const Encoding& encoding : encodings)
    if (bytes.starts_with(encoding.mark)) return encoding;
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
    return {"UTF-16", "", 2, bytes[0] == 0};
  return {"UTF-8", "", 1, false};
}

bool is_character(char32_t code) { return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff); }

// Removes one character from the front, or nothing if none is there.
std::optional<char32_t> take_utf8(std::string_view& rest) {
  const auto lead = static_cast<unsigned char>(rest[0]);
  const std::size_t size = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if ((lead >= 0x80 && lead < 0xc0) || lead > 0xf4 || size > rest.size()) return std::nullopt;
  char32_t code = size == 1 ? lead : lead & (0x7fU >> size);
  for (const char byte : rest.substr(1, size - 1)) {
    if ((byte & 0xc0) != 0x80) return std::nullopt;
    code = code << 6 | static_cast<char32_t>(byte & 0x3f);
  }
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  if (code < least[size] || !is_character(code)) return std::nullopt;
  rest.remove_prefix(size);
  return code;
}

std::optional<char32_t> take_unit(std::string_view& rest, const Encoding& encoding) {
  if (rest.size() < encoding.unit) return std::nullopt;
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit; ++i)
    unit = unit << 8 |
           static_cast<unsigned char>(rest[encoding.is_big_endian ? i : encoding.unit - 1 - i]);
  rest.remove_prefix(encoding.unit);
  return unit;
}

std::optional<char32_t> take_character(std::string_view& rest, const Encoding& encoding) {
  if (encoding.unit == 1) return take_utf8(rest);
  const auto first = take_unit(rest, encoding);
  if (!first || is_character(*first)) return first;
  if (encoding.unit != 2 || *first >= 0xdc00) return std::nullopt;
  const auto second = take_unit(rest, encoding);
  if (!second || *second < 0xdc00 || *second > 0xdfff) return std::nullopt;
  return 0x10000 + ((*first - 0xd800) << 10) + (*second - 0xdc00);
}

void append_utf8(std::string& text, char32_t code) {
  const unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : 0xff80U >> more | code >> 6 * more);
  for (unsigned i = more; i-- > 0;) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

bool disturbs_a_terminal(char32_t code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x61c ||
         (code >= 0x200b && code <= 0x200f) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069) || code == 0xfeff;
}

std::string escaped(std::string_view text, bool keeps_layout) {
  std::string shown;
  while (!text.empty()) {
    const auto code = take_utf8(text);
    const bool is_layout = code && (*code == '\n' || *code == '\t');
    if (code && (!disturbs_a_terminal(*code) || (keeps_layout && is_layout))) {
      append_utf8(shown, *code);
      continue;
    }
    const unsigned value = code ? *code : static_cast<unsigned char>(text[0]);
    if (!code) text.remove_prefix(1);
    std::array<char, 16> spelled{};
    std::snprintf(spelled.data(), spelled.size(), code && value > 0x7f ? "\\u%04x" : "\\x%02x",
                  value);
    shown += spelled.data();
  }
  return shown;
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& source_name) {
  const Encoding encoding = detect(bytes);
  bytes.remove_prefix(encoding.mark.size());
  std::string text;
  text.reserve(bytes.size() / encoding.unit);
  const auto fault = [&](const std::string& cause) {
    const auto line = std::count(text.begin(), text.end(), '\n') + 1;
    return Error(Failure::unusable, source_name + ":" + std::to_string(line) + ": " + cause);
  };
  for (char32_t previous = 0; !bytes.empty();) {
    const auto first_byte = static_cast<unsigned char>(bytes[0]);
    const auto code = take_character(bytes, encoding);
    if (!code)
      throw fault("byte " + hexadecimal(first_byte) + " is not valid " +
                  std::string(encoding.name) + "; save the file as UTF-8");
    if (*code == 0) throw fault("there is a zero byte here, so this is not a text file");
    // A mark in the middle is left by joining files.
    const bool is_dropped = (*code == '\n' && previous == '\r') || *code == 0xfeff;
    if (!is_dropped) append_utf8(text, *code == '\r' ? U'\n' : *code);
    previous = *code;
  }
  return text;
}

std::string read_text_file(const std::string& path) {
  return decode_text(read_file(path, max_text_bytes), path);
}

std::string printable(std::string_view text) { return escaped(text, false); }
std::string printable_lines(std::string_view text) { return escaped(text, true); }

std::string hexadecimal(std::uint64_t number) {
  std::array<char, 24> digits{};
  std::snprintf(digits.data(), digits.size(), "0x%llx", static_cast<unsigned long long>(number));
  return digits.data();
}

}  // namespace fpcc
