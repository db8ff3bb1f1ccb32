// Turns blocks into files and commands, and compares what those print.
#include "tests/docs/examples.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <sstream>

#include "consumer/io/text.hpp"
#include "tests/commands/captures.hpp"
#include "tests/support/shell.hpp"

namespace fpcc::docs {
namespace {

using Lines = std::vector<std::string>;

struct Command {
  int line = 0;
  std::string text;
  Lines shown{};
};

// A backslash at the end of a line continues a command.
std::vector<Command> commands_of(const Block& block, const std::string& prompt) {
  std::vector<Command> commands;
  int number = block.line;
  for (const std::string& line : block.lines) {
    ++number;
    if (!commands.empty() && commands.back().text.ends_with('\\'))
      commands.back().text += '\n' + line;
    else if (line.starts_with(prompt))
      commands.push_back({number, line.substr(prompt.size())});
    else if (commands.empty())
      fail_at(number, "a session starts with `$ `");
    else
      commands.back().shown.push_back(line);
  }
  return commands;
}

bool line_matches(std::string_view shown, std::string_view line) {
  const std::size_t gap = shown.find("...");
  if (gap == std::string_view::npos) return shown == line;
  if (!line.starts_with(shown.substr(0, gap))) return false;
  for (std::size_t rest = gap; rest <= line.size(); ++rest)
    if (line_matches(shown.substr(gap + 3), line.substr(rest))) return true;
  return false;
}

bool lines_match(std::span<const std::string> shown, std::span<const std::string> lines) {
  if (shown.empty()) return lines.empty();
  if (shown.front() != "...")
    return !lines.empty() && line_matches(shown.front(), lines.front()) &&
           lines_match(shown.subspan(1), lines.subspan(1));
  for (std::size_t rest = 0; rest <= lines.size(); ++rest)
    if (lines_match(shown.subspan(1), lines.subspan(rest))) return true;
  return false;
}

// Editors drop the spaces at the end of a line, so they do not count.
Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);)
    lines.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
  return lines;
}

bool has_word(const std::string& text, const std::string& word) {
  const auto is_inside = [&](std::size_t at) {
    return at < text.size() && (std::isalnum(static_cast<unsigned char>(text[at])) != 0 ||
                                text[at] == '_' || text[at] == '-');
  };
  for (std::size_t at = text.find(word); at < text.size(); at = text.find(word, at + 1))
    if (!is_inside(at - 1) && !is_inside(at + word.size())) return true;
  return false;
}

// The lines of .ci/run and of the scripts that it reaches, but for comments.
std::string ci_scripts() {
  std::string text;
  const auto add = [&](const std::string& path) {
    for (const std::string& line : lines_of(read_text_file(path)))
      if (!line.starts_with('#')) text += line + '\n';
  };
  add(FPCC_SOURCE_DIR "/.ci/run");
  const std::string first = text;
  for (const auto& file : std::filesystem::directory_iterator(FPCC_SOURCE_DIR "/scripts"))
    if (has_word(first, "scripts/" + file.path().filename().string())) add(file.path());
  return text;
}

void expect_in_ci(int line, const std::string& command) {
  std::string text = command.substr(0, command.find(" #"));
  text.erase(text.find_last_not_of(' ') + 1);
  if (!has_word(ci_scripts(), text)) fail_at(line, "CI's scripts do not have `" + text + "`");
}

std::string installed_pkgconfig() {
  static test::Shell prefix;
  static const test::Ran ran = prefix.sh("cmake --install " + test::shell_word(FPCC_BUILD_DIR) +
                                         " --component development --prefix \"$PWD\"");
  if (ran.exit != 0) throw std::runtime_error("cannot install the library: " + ran.err);
  return prefix.path(FPCC_LIBRARY_DIR "/pkgconfig");
}

class Session {
 public:
  explicit Session(bool has_coq) : has_coq_(has_coq) {
    std::filesystem::copy(FPCC_SOURCE_DIR "/samples", shell_.path("samples"),
                          std::filesystem::copy_options::recursive);
    std::filesystem::create_directory_symlink(FPCC_BUILD_DIR, shell_.path("build"));
    std::string capture = test::pcap_header();
    for (const unsigned port : {22U, 80U, 22U, 443U, 80U})
      capture += test::pcap_record(test::tcp_packet(port));
    shell_.write("traffic.pcap", capture);
  }

  void take(const Block& block) {
    Lines words = block.words;
    std::string tag;
    if (words.size() > 1 && (words.back() == "ci" || words.back() == "coq")) {
      tag = words.back();
      words.pop_back();
    }
    const bool is_source = words.size() == 2 && words[1].find('.') != std::string::npos;
    if (block.words == Lines{"text", "grammar"} || block.words == Lines{"text", "layout"}) return;
    if (block.lines.empty()) fail_at(block.line, "this block is empty");

    if (tag == "ci" && is_source) {
      expect_in_ci(block.line, words[1]);
    } else if (tag == "ci" && words == Lines{"sh"}) {
      for (const Command& command : commands_of(block, ""))
        expect_in_ci(command.line, command.text);
    } else if (tag != "ci" && (words == Lines{"sh"} || words == Lines{"console"})) {
      if (tag == "coq") expect_in_ci(block.line, "FPCC_DOCS_WITH_COQ=1");
      run(block, words[0] == "console", tag.empty() || has_coq_);
    } else if (tag.empty() && is_source) {
      write(words[1], block);
    } else {
      fail_at(block.line, "this block is not run; tests/docs/examples.hpp lists the kinds");
    }
  }

  void finish() const {
    for (const auto& [name, line] : unused_) fail_at(line, "no command uses " + name);
  }

 private:
  void write(const std::string& name, const Block& block) {
    if (!unused_.emplace(name, block.line).second)
      fail_at(unused_.at(name), "no command uses " + name);
    std::string text;
    for (const std::string& line : block.lines) text += line + '\n';
    shell_.write(name, text);
  }

  test::Ran execute(const std::string& command) {
    return shell_.sh(
        "export HOME=\"$PWD\" PATH=\"$PWD/build/tests/compilers:$PATH\" LC_ALL=C "
        "PKG_CONFIG_PATH=" +
        test::shell_word(installed_pkgconfig()) + "; exec 2>&1; " + command);
  }

  void note_uses(const std::string& command) {
    std::erase_if(unused_, [&](const auto& source) {
      const std::string stem = std::filesystem::path(source.first).stem();
      return has_word(command, stem == "CMakeLists" ? "cmake" : stem);
    });
  }

  void run(const Block& block, bool shows_output, bool is_wanted) {
    const std::vector<Command> commands = commands_of(block, shows_output ? "$ " : "");
    for (std::size_t i = 0; i < commands.size(); ++i) {
      const Command& command = commands[i];
      note_uses(command.text);
      if (!is_wanted) continue;
      const test::Ran ran = execute(command.text);
      const bool shows_exit = i + 1 < commands.size() && commands[i + 1].text == "echo $?";
      const Lines exit = shows_exit ? commands[++i].shown : Lines{"0"};
      if (exit != Lines{std::to_string(ran.exit)})
        fail_at(command.line, "it exits with " + std::to_string(ran.exit) + ":\n" + ran.out);
      if (shows_output && !lines_match(command.shown, lines_of(ran.out)))
        fail_at(command.line, "it prints something else:\n" + ran.out);
    }
  }

  bool has_coq_;
  test::Shell shell_;
  std::map<std::string, int> unused_;  // sources, with their lines
};

}  // namespace

void run_examples(const Page& page, bool has_coq) {
  Session session(has_coq);
  for (const Block& block : page.blocks) session.take(block);
  session.finish();
}

}  // namespace fpcc::docs
