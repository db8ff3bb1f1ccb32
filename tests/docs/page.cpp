// Only as much of Markdown as it takes to miss no example.
#include "tests/docs/page.hpp"

#include <algorithm>
#include <sstream>
#include <stdexcept>

namespace fpcc::docs {
namespace {

bool is_fence(const std::string& text) {
  return text.starts_with("```") || text.starts_with("~~~");
}

std::string anchor_of(const std::string& heading) {
  std::string anchor;
  for (const char c : heading.substr(heading.find(' ') + 1)) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == ' ' || c == '-') anchor += '-';
    if (c == '_' || std::isalnum(byte) != 0) anchor += static_cast<char>(std::tolower(byte));
  }
  return anchor;
}

void add_links(const std::string& text, int line, std::vector<Link>& links) {
  bool is_code = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    is_code ^= text[at] == '`';
    if (is_code || text.compare(at, 2, "](") != 0) continue;
    const std::string target = text.substr(at + 2, text.find(')', at) - at - 2);
    const std::size_t mark = target.find('#');
    if (target.find("://") == std::string::npos)
      links.push_back(
          {line, target.substr(0, mark), mark < target.size() ? target.substr(mark + 1) : ""});
  }
}

}  // namespace

void fail_at(int line, const std::string& cause) {
  throw std::runtime_error(std::to_string(line) + ": " + cause);
}

Page read_page(const std::string& text) {
  Page page;
  std::istringstream lines(text);
  bool is_in_block = false;
  bool follows_gap = true;
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    const std::size_t indent = std::min(line.find_first_not_of(" \t>"), line.size());
    if (is_in_block) {
      is_in_block = !is_fence(line);
      if (is_in_block) page.blocks.back().lines.push_back(line);
    } else if (is_fence(line)) {
      is_in_block = true;
      page.blocks.push_back({number});
      std::istringstream words(line.substr(3));
      for (std::string word; words >> word;) page.blocks.back().words.push_back(word);
    } else if (is_fence(line.substr(indent)) ||
               (follows_gap && (line.starts_with("    ") || line.starts_with('\t')))) {
      fail_at(number, "code must be fenced, at the start of its line");
    } else {
      if (line.starts_with('#')) page.anchors.insert(anchor_of(line));
      add_links(line, number, page.links);
    }
    follows_gap = line.empty();
  }
  if (is_in_block) fail_at(page.blocks.back().line, "this fence is never closed");
  return page;
}

}  // namespace fpcc::docs
