// The one place where text enters the program, and where untrusted text is made safe to show.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace fpcc {

constexpr std::size_t max_text_bytes = std::size_t{64} << 20;

// UTF-8, UTF-16 or UTF-32 with any line ends, as UTF-8 with no byte-order mark and "\n" line ends.
// Anything else is Failure::unusable, with the line and the cause.
std::string decode_text(std::string_view bytes, const std::string& source_name);
std::string read_text_file(const std::string& path);

// Valid UTF-8 in which control characters, direction overrides and stray bytes are spelled out.
std::string printable(std::string_view text);
std::string printable_lines(std::string_view text);  // keeps line ends and tabs

std::string hexadecimal(std::uint64_t number);  // "0x1f"

}  // namespace fpcc
