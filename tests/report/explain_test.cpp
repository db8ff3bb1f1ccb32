// What `fpcc explain --html` writes, read without a browser. tests/pages uses one.
#include <doctest/doctest.h>

#include <algorithm>
#include <functional>

#include "producer/program/binary_writer.hpp"
#include "producer/program/outline.hpp"
#include "tests/support/shell.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

struct Explaining : Shell {
  Explaining() {
    sh("ln -s '" FPCC_SOURCE_DIR "/samples' samples");
    write("at.h", "// <b>a header</b>\nstatic int at(const int *a, unsigned i) { return a[i]; }\n");
    write("<b>.c", R"(#include "at.h"
/*@ requires \valid_read(a + (0 .. n-1)); */
unsigned sum(const int *a, unsigned n) {  // </script><b>a secret</b>
  unsigned total = 0;
  for (unsigned i = 0; i < n + EXTRA; i++) total += at(a, i);
  return total;
})");
  }

  std::string page(const std::string& arguments, int exit = 0) {
    const Ran ran = sh("rm -f page; fpcc explain " + arguments + " --html page");
    REQUIRE_MESSAGE(ran.exit == exit, ran.err);
    std::string html = read("page");
    CHECK(html.find("<b>") == std::string::npos);
    CHECK(html.find("</script>") == html.rfind("</script>"));
    CHECK_HAS(html, "default-src 'none'");
    return html;
  }

  void change(const std::string& name, const std::function<void(Module&)>& edit) {
    Binary binary = read_binary(read(name));
    edit(binary.module);
    write(name, write_binary(binary));
  }
};

bool shows(const std::string& html, const char* part) {
  return html.find(part) != std::string::npos;
}

}  // namespace

TEST_CASE_FIXTURE(Explaining, "a page of C has its source, headers, variables and obligations") {
  REQUIRE(sh("fpcc certify '<b>.c' -D EXTRA=0 -o a.pcc && rm at.h '<b>.c'").exit == 0);
  const std::string html = page("a.pcc");
  for (const char* part :
       {"Proved safe under sandbox", "&lt;b&gt;.c", "&lt;b&gt;a secret", "&lt;b&gt;a header",
        "<li>i &lt; n</li>", "i is r", "the load must stay inside the buffer <code>a</code><",
        "class=\"edge back\"", "data-line=\"s1-2\""})
    CHECK_MESSAGE(shows(html, part), std::string(part));
  CHECK(shows(page("a.pcc --policy total", 1), "Not proved under total"));
}

TEST_CASE_FIXTURE(Explaining, "a source that is left out stays out, though the file is there") {
  REQUIRE(sh("fpcc certify '<b>.c' -D EXTRA=0 --no-source -o a.pcc").exit == 0);
  CHECK_FALSE(shows(read("a.pcc"), "a secret"));
  const std::string html = page("a.pcc");
  CHECK_FALSE(shows(html, "a secret"));
  CHECK(shows(html, "was left out"));
  CHECK(shows(html, "<li>i &lt; n</li>"));
}

TEST_CASE_FIXTURE(Explaining, "the verdict and the code are the binary's, whatever its notes say") {
  REQUIRE(sh("fpcc certify samples/month_days.s --split-lemmas -o a.pcc").exit == 0);
  CHECK(shows(page("a.pcc"), "Proved safe"));
  change("a.pcc", [](Module& module) { module.notes[outline_note][0] = 2; });
  CHECK(shows(page("a.pcc"), "unknown version"));
  CHECK_SAYS("fpcc explain a.pcc", 2, "unknown version");
  change("a.pcc", [](Module& module) { module.segments[0].words[0] = 0; });
  const std::string html = page("a.pcc");
  CHECK(shows(html, "Not proved under sandbox"));
  CHECK(shows(html, "pass its own with --lemmas"));
  CHECK(shows(html, "<code>ILLEGAL"));
  CHECK_FALSE(shows(html, "badge good"));
}

TEST_CASE_FIXTURE(Explaining, "outlines follow their modules through two links") {
  REQUIRE(sh("for name in even odd example1; do fpcc certify samples/stack/$name.stk -o $name.pcc; "
             "done;"
             "fpcc link odd.pcc even.pcc -o both.pcc && fpcc link example1.pcc both.pcc -o all.pcc")
              .exit == 0);
  const Module module = read_binary(read("all.pcc")).module;
  const std::vector<Outline> outlines = read_outlines(module.notes.at(outline_note));
  REQUIRE(outlines.size() == 3);
  for (const Outline& outline : outlines) {
    const auto entry = std::ranges::find(
        module.entries, outline.base + outline.procedures[0].offset, &Entry::address);
    REQUIRE((entry != module.entries.end()));
    CHECK(entry->signature.name == outline.procedures[0].name);
  }
  CHECK(shows(page("all.pcc"), "call odd@import"));
}

TEST_CASE_FIXTURE(Explaining, "a refused source gets a page, and an unusable one does not") {
  const std::string html = page("'<b>.c' -D EXTRA=1", 1);
  for (const char* part :
       {"Refused at ./at.h:2", "The failing run", "n = 0", "failing\" id=\"s1-2\""})
    CHECK_MESSAGE(shows(html, part), std::string(part));
  write("lemma.c", "\n//@ lemma wrong: \\forall integer x; x < 5;\nint f(void) { return 0; }\n");
  CHECK(shows(page("lemma.c", 1), "failing\" id=\"s0-2\""));
  write("off.s", ".entry f()\nMOV r1 := 1\n");
  CHECK(shows(page("off.s", 1), "out of the code"));

  CHECK_SAYS("fpcc explain '<b>.c' --html other", 2, "EXTRA");
  CHECK_FALSE(has("other"));
  CHECK_SAYS("fpcc explain off.s --html off.s", 2, "would replace the input");
}
