// Turns byte offsets into lines, columns and carets.
#include "producer/c/syntax/sources.hpp"

#include <algorithm>

#include "consumer/io/text.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_excerpt = 60;
constexpr std::size_t max_context = 120;

bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xc0) == 0x80; }

// One mark for each character that is shown for `text`. Tabs stay, so that the marks line up.
std::string marks_under(std::string_view text, char mark) {
  std::string marks;
  for (const char c : printable_lines(text))
    if (!continues_character(c)) marks += c == '\t' ? c : mark;
  return marks;
}

}  // namespace

std::uint32_t Sources::add(std::string name, std::string text) {
  File& file = files_.emplace_back(File{std::move(name), std::move(text), {0}});
  for (std::size_t i = 0; i < file.text.size(); ++i)
    if (file.text[i] == '\n') file.line_starts.push_back(i + 1);
  return static_cast<std::uint32_t>(files_.size() - 1);
}

std::size_t Sources::line_index(Location location) const {
  const std::vector<std::size_t>& starts = files_[location.file].line_starts;
  return static_cast<std::size_t>(std::ranges::upper_bound(starts, location.offset) -
                                  starts.begin() - 1);
}

SourceLine Sources::line(Location location) const {
  const File& file = files_[location.file];
  const std::size_t index = line_index(location);
  const std::size_t start = file.line_starts[index];
  const std::size_t end =
      index + 1 < file.line_starts.size() ? file.line_starts[index + 1] - 1 : file.text.size();
  return {index + 1, file.text.substr(start, std::min(end - start, 2 * max_context))};
}

std::string Sources::position(Location location) const {
  const File& file = files_[location.file];
  const std::size_t index = line_index(location);
  return printable(file.name) + ':' + std::to_string(index + 1) + ':' +
         std::to_string(location.offset - file.line_starts[index] + 1);
}

std::string Sources::excerpt(Location location) const {
  const std::string_view whole = files_[location.file].text;
  std::string text;
  for (const char c :
       whole.substr(std::min<std::size_t>(location.offset, whole.size()), location.length)) {
    if (text.size() >= max_excerpt && !continues_character(c)) return printable(text) + "...";
    const bool is_space = c == ' ' || c == '\t' || c == '\n' || c == '\r';
    if (!is_space || !text.ends_with(' ')) text += is_space ? ' ' : c;
  }
  return printable(text);
}

std::string Sources::report(Location location, const std::string& message) const {
  const File& file = files_[location.file];
  const std::string_view whole = file.text;
  const std::size_t at = std::min<std::size_t>(location.offset, whole.size());
  const std::size_t start =
      std::max(file.line_starts[line_index(location)], at - std::min(at, max_context));
  const std::string_view before = whole.substr(start, at - start);
  std::string_view rest = whole.substr(at, max_context);
  rest = rest.substr(0, rest.find_first_of("\r\n"));
  std::string underline = marks_under(rest.substr(0, location.length), '~');
  underline.replace(0, 1, "^");
  return position(location) + ": " + message + "\n  " + printable_lines(before) +
         printable_lines(rest) + "\n  " + marks_under(before, ' ') + underline;
}

}  // namespace fpcc::c
