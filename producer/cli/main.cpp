// The command line of `fpcc-producer`, to which `fpcc` hands the commands that make binaries.
#include <CLI/CLI.hpp>
#include <chrono>
#include <cstdio>

#include "consumer/cli/output.hpp"
#include "consumer/io/exit_code.hpp"
#include "consumer/io/text.hpp"
#include "consumer/kernel/budget.hpp"
#include "producer/cli/commands.hpp"

namespace fpcc::cli {
namespace {

std::string unless_empty(const std::string& given) {
  return given.empty() ? "it cannot be empty" : "";
}

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "fpcc-producer " FPCC_VERSION);
    app_.require_subcommand(1);
    declare_certify();
    declare_assemble();
    declare_link();
    declare_export();
    declare_explain();
    add_output(declare("lemmas", run_lemmas, "Write the lemma file that binaries can share",
                       "  fpcc lemmas -o shared.lemmas\n"
                       "  fpcc check small.pcc --lemmas shared.lemmas"));
  }

  int perform(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      throw Error(Failure::unusable, error.what() + std::string(" (see --help)"));
    }
    if (is_verbose_) log_details_too();
    const auto start = std::chrono::steady_clock::now();
    run_with_stack(CheckLimits{}.depth, [&] { action_(request_); });
    const auto spent = std::chrono::steady_clock::now() - start;
    log_detail("done in " + std::to_string(spent / std::chrono::milliseconds(1)) + " ms");
    return exit_done;
  }

 private:
  using Action = void (*)(const ProducerRequest&);

  CLI::App& declare(const char* name, Action action, const char* summary,
                    const std::string& examples) {
    CLI::App& command = *app_.add_subcommand(name, summary);
    command.footer("Examples:\n" + examples)->callback([this, action] { action_ = action; });
    command.add_flag("-v,--verbose", is_verbose_, "Log more to stderr");
    return command;
  }

  // A repeatable option takes one value each time, and so never swallows the source.
  template <class Value>
  static CLI::Option* option(CLI::App& command, const char* name, Value& value, const char* kind,
                             const char* help) {
    return command.add_option(name, value, help)
        ->type_name(kind)
        ->allow_extra_args(false)
        ->check(unless_empty);
  }

  void add_output(CLI::App& command) {
    option(command, "-o,--output", request_.output, "FILE", "The file to write")->required();
  }

  CLI::Option* add_definitions(CLI::App& command) {
    return option(command, "-D", request_.definitions, "NAME[=VALUE]", "Define a constant");
  }

  void add_source_options(CLI::App& command, const char* policy_help) {
    option(command, "--policy", request_.policies, "P", policy_help);
    auto* definitions = add_definitions(command);
    option(command, "-I", request_.include_folders, "DIR",
           "Look here for the headers of a C source");
    command.add_flag("--bounds-checks", request_.inserts_checks,
                     "In C, test at run time each access that cannot be proved, and list them");
    auto* filter = command.add_option("--filter", request_.filter, "A tcpdump expression")
                       ->type_name("EXPR")
                       ->excludes(definitions);
    auto* link_type = option(command, "--link-type", request_.link_type, "NAME",
                             "The filter's link type (default: EN10MB)")
                          ->needs(filter);
    option(command, "--like", request_.like, "CAPTURE", "Compile as tcpdump does for this capture")
        ->needs(filter)
        ->excludes(link_type);
  }

  void declare_certify() {
    CLI::App& command = declare(
        "certify", run_certify, "Prove a program or a filter expression safe, and write a binary",
        "  fpcc certify samples/sha256.c -o sha256.pcc\n"
        "  fpcc certify samples/list_reverse.s -o reverse.pcc\n"
        "  fpcc certify samples/tcp_port.s -D PORT=80 --policy packet -o web.pcc\n"
        "  fpcc certify --filter 'tcp dst port 22' --like traffic.pcap -o ssh.pcc");
    option(command, "SOURCE", request_.input, "FILE", "C (.c), bytecode (.stk) or assembly");
    add_output(command);
    add_source_options(command,
                       "A stock policy or a file; repeat it for several (default: sandbox, or "
                       "packet for a filter)");
    command.add_flag("--list-ir", request_.lists_code,
                     "Print the C compiler's intermediate form, before and after its proof");
    declare_split_lemmas(command);
    command.add_flag("--no-outline", request_.omits_outline,
                     "Leave out the proof outline and the source, which `fpcc explain` shows");
    command.add_flag("--no-source", request_.omits_source, "Leave out only the source's text");
    command.add_flag("--json", request_.as_json, "Print one JSON object")->excludes("--list-ir");
  }

  void declare_explain() {
    CLI::App& command = declare("explain", run_explain,
                                "Show a proof, or why a source is refused, as text or as a page",
                                "  fpcc explain reverse.pcc\n"
                                "  fpcc explain reverse.pcc --html reverse.html\n"
                                "  fpcc explain wrong.c --html why.html");
    option(command, "INPUT", request_.input, "FILE", "A binary, or a source to certify first");
    option(command, "--html", request_.output, "FILE", "Write a page, and check the proof for it");
    option(command, "--lemmas", request_.lemmas, "FILE",
           "The lemmas of a binary that has none (default: this release's)");
    add_source_options(command,
                       "A stock policy or a file; repeat it for several (default: as for certify, "
                       "or the stock ones that a binary has proofs for)");
  }

  void declare_split_lemmas(CLI::App& command) {
    command.add_flag("--split-lemmas", request_.splits_lemmas,
                     "Leave the lemmas to the file that `fpcc lemmas` writes");
  }

  void declare_assemble() {
    CLI::App& command =
        declare("assemble", run_assemble, "Write a binary with no proof, or with another binary's",
                "  fpcc assemble changed.s --proof-from original.pcc -o forged.pcc");
    option(command, "SOURCE", request_.input, "FILE", "Assembly")->required();
    add_output(command);
    add_definitions(command);
    option(command, "--policy", request_.policies, "P", "A policy whose host functions are called");
    option(command, "--proof-from", request_.proof_from, "BIN", "Attach this binary's proof");
  }

  void declare_link() {
    CLI::App& command =
        declare("link", run_link, "Join certified modules into one binary, proving no body again",
                "  fpcc link client.pcc library.pcc -o program.pcc\n"
                "  fpcc link twice.pcc partial.pcc --assume 'b < 6' -o small.pcc");
    command.add_option("BIN", request_.binaries, "Certified modules, or binaries that were linked")
        ->type_name("FILE")
        ->required();
    add_output(command);
    option(command, "--policy", request_.policies, "P",
           "A stock policy or a file; repeat it for several (default: those of the modules)");
    option(command, "--assume", request_.assumptions, "CONDITION",
           "Link only for these values of auxiliary variables; exports then require them");
    option(command, "--lemmas", request_.lemmas, "FILE",
           "The lemmas of modules that carry none, if another release wrote them");
    declare_split_lemmas(command);
  }

  void declare_export() {
    CLI::App& command =
        declare("export", run_export, "Write a binary's theorems and proof for Coq to check",
                "  fpcc export reverse.pcc --coq reverse.v && coqc reverse.v");
    option(command, "BIN", request_.input, "FILE", "The binary")->required();
    option(command, "--coq", request_.output, "FILE.v", "The Coq file to write")->required();
    option(command, "--policy", request_.policies, "P",
           "A stock policy or a file (default: sandbox)")
        ->expected(1);
    option(command, "--lemmas", request_.lemmas, "FILE",
           "The lemmas of a binary that carries none");
  }

  CLI::App app_{"Makes binaries that carry a proof of their own safety.", "fpcc"};
  ProducerRequest request_;
  Action action_ = nullptr;
  bool is_verbose_ = false;
};

// What follows the first line quotes the source, and keeps its layout.
void log_error_with_source(std::string_view message) {
  const std::size_t end = std::min(message.find('\n'), message.size());
  log_error(message.substr(0, end));
  std::string rest = printable_lines(message.substr(std::min(end + 1, message.size())));
  if (!rest.empty() && !rest.ends_with('\n')) rest += '\n';
  std::fputs(rest.c_str(), stderr);
}

}  // namespace
}  // namespace fpcc::cli

int main(int argc, char** argv) {
  using namespace fpcc::cli;
  return run_command([&] { return CommandLine().perform(argc, argv); }, log_error_with_source);
}
