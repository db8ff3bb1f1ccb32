// Every example in the README and the manual does what it shows, and every link leads somewhere.
// One page: docs_test -sc=c.md
#include <doctest/doctest.h>

#include <filesystem>

#include "consumer/io/text.hpp"
#include "tests/docs/examples.hpp"

namespace fpcc::docs {
namespace {

using Path = std::filesystem::path;

const Path readme = FPCC_SOURCE_DIR "/README.md";

std::set<Path> pages() {
  std::set<Path> paths{readme};
  for (const auto& file : std::filesystem::directory_iterator(FPCC_SOURCE_DIR "/docs"))
    if (file.path().extension() == ".md") paths.insert(file.path());
  return paths;
}

Page page_at(const Path& path) { return read_page(read_text_file(path)); }

}  // namespace

TEST_CASE("the examples do what they show") {
  const bool has_coq = std::getenv("FPCC_DOCS_WITH_COQ") != nullptr;
  for (const Path& path : pages()) {
    SUBCASE(path.filename().c_str()) { CHECK_NOTHROW(run_examples(page_at(path), has_coq)); }
  }
}

TEST_CASE("each link leads to a file and a heading") {
  for (const Path& path : pages())
    for (const Link& link : page_at(path).links) {
      INFO(path.filename().string(), ":", link.line, ": ", link.path, "#", link.anchor);
      const Path target = link.path.empty() ? path : path.parent_path() / link.path;
      REQUIRE(std::filesystem::exists(target));
      if (!link.anchor.empty()) CHECK(page_at(target).anchors.contains(link.anchor));
    }
}

TEST_CASE("the README leads to each page") {
  std::set<Path> linked{readme};
  for (const Link& link : page_at(readme).links) linked.insert(readme.parent_path() / link.path);
  for (const Path& path : pages()) CHECK_MESSAGE(linked.contains(path), path.string());
}

}  // namespace fpcc::docs
