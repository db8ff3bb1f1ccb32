// `--help`, the man page and the page of commands agree.
#include <regex>
#include <set>

#include "tests/producer_commands/support.hpp"

namespace fpcc {
namespace {

std::set<std::string> matches(const std::string& text, const char* pattern) {
  const std::regex wanted(pattern);
  std::set<std::string> found;
  for (std::sregex_iterator each(text.begin(), text.end(), wanted), end; each != end; ++each)
    found.insert((*each)[1]);
  return found;
}

std::string options_in(const std::string& text) {
  std::string list;
  for (const std::string& option : matches(text, "(--[a-z][a-z-]*)")) list += option + " ";
  return list;
}

std::string man_page() {
  const std::string text = read_text_file(FPCC_SOURCE_DIR "/docs/fpcc.1");
  return std::regex_replace(std::regex_replace(text, std::regex(R"(\\-)"), "-"),
                            std::regex(R"(\\\(aq)"), "'");
}

}  // namespace

TEST_CASE("every command has examples, and the manuals have exactly the options that there are") {
  Workspace here;
  const std::string manual = read_text_file(FPCC_SOURCE_DIR "/docs/commands.md");
  const std::string man = man_page();
  std::string help = succeed(here, {"--help"}).out;
  const std::set<std::string> commands = matches(help, "\n  ([a-z]+)   ");
  CHECK(commands.size() == 12);
  for (const std::string& command : commands) {
    CAPTURE(command);
    const std::string own = succeed(here, {command, "--help"}).out;
    CHECK(own.find("fpcc " + command, own.find("Examples:")) != std::string::npos);
    CHECK(succeed(here, {"help", command}).out == own);
    CHECK(manual.find("`fpcc " + command) != std::string::npos);
    CHECK(matches(man, "\\.BI \"?([a-z]+)").contains(command));
    help += own;
  }
  CHECK(options_in(manual) == options_in(help));
  CHECK(options_in(man) == options_in(help));
}

TEST_CASE("the man page's example works, and both executables know the release") {
  Workspace here;
  const std::string man = man_page();
  const std::size_t start = man.find(".EX\n") + 4;
  const test::Ran ran = here.sh("set -e; ln -s '" FPCC_SOURCE_DIR "/samples' samples\n" +
                                man.substr(start, man.find(".EE") - start));
  CHECK_MESSAGE(ran.exit == 0, ran.err);
  CHECK(ran.out == "[3,2,1]\n");
  const std::set<std::string> release =
      matches(here.sh("fpcc --version").out, "^fpcc ([0-9.]+)\n$");
  CHECK(release.size() == 1);
  CHECK((matches(here.sh("fpcc-producer --version").out, " ([0-9.]+)\n$") == release));
}

}  // namespace fpcc
