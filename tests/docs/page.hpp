// Reads a Markdown page into its fenced blocks, links and headings.
#pragma once

#include <set>
#include <string>
#include <vector>

namespace fpcc::docs {

struct Block {
  int line = 0;                      // of the opening fence
  std::vector<std::string> words{};  // after that fence
  std::vector<std::string> lines{};
};

struct Link {
  int line = 0;
  std::string path;  // empty for this page
  std::string anchor;
};

struct Page {
  std::vector<Block> blocks;
  std::vector<Link> links;  // but for those to other sites
  std::set<std::string> anchors;
};

// Throws "LINE: cause" for an open fence, and for code that is indented instead of fenced.
Page read_page(const std::string& text);

[[noreturn]] void fail_at(int line, const std::string& cause);

}  // namespace fpcc::docs
