// The `fpcc` command line. This is the only file that uses CLI11.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <charconv>

#include "consumer/cli/commands.hpp"
#include "consumer/cli/output.hpp"
#include "consumer/trace/replay.hpp"

namespace fpcc::cli {
namespace {

// Small, so that a filter that loops on some packets still gets through a capture.
constexpr std::uint64_t fuel_for_a_packet = 10'000'000;

struct ProducerCommand {
  std::string_view name;
  const char* summary;
};
constexpr std::array<ProducerCommand, 6> producer_commands{
    {{"certify", "Prove a program or a filter expression safe, and write a binary"},
     {"assemble", "Write a binary with no proof, or with another binary's"},
     {"link", "Join certified modules into one binary"},
     {"explain", "Show a proof, or why a source is refused, as text or as a page"},
     {"export", "Write a binary's theorems and proof for Coq to check"},
     {"lemmas", "Write the lemma file that binaries can share"}}};

// CLI11 would read "-1" as a huge number and "010" as octal.
std::uint64_t read_amount(const std::string& option, std::string_view text, bool is_bytes) {
  std::uint64_t amount = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), amount);
  const std::string_view suffix(end, text.end());
  const std::size_t unit = suffix.size() == 1 ? std::string_view("kKmMgG").find(suffix[0]) : 0;
  bool is_valid = error == std::errc() && suffix.size() <= 1 && unit != std::string_view::npos;
  for (std::size_t i = 0; is_valid && !suffix.empty() && i <= unit / 2; ++i)
    is_valid = !__builtin_mul_overflow(amount, is_bytes ? 1024 : 1000, &amount);
  if (is_valid) return amount;
  throw Error(
      Failure::unusable,
      option + " takes a whole number, optionally with K, M or G, not '" + std::string(text) + "'");
}

CLI::Option* add_amount(CLI::App& command, const std::string& name, std::uint64_t& amount,
                        const std::string& help, bool is_bytes = false) {
  const auto read = [=, &amount](const std::string& text) {
    amount = read_amount(name, text, is_bytes);
  };
  return command.add_option_function<std::string>(name, read, help)
      ->type_name(is_bytes ? "BYTES" : "N")
      ->default_str(std::to_string(amount))
      ->group("Limits");
}

// An unset shell variable must not turn `--key "$KEY"` into no check at all.
CLI::Option* add_text(CLI::App& command, const std::string& name, std::string& text,
                      const std::string& kind, const std::string& help) {
  return command.add_option(name, text, help)->type_name(kind)->check([](const std::string& given) {
    return std::string(given.empty() ? "it cannot be empty" : "");
  });
}

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "fpcc " FPCC_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Examples:\n  fpcc certify lines.c -o lines.pcc\n  fpcc run lines.pcc -- @notes.txt 100\n\n"
        "Exit codes: 0 done, 1 a verdict of no, 2 unusable input, 3 a call refused or stopped,\n"
        "4 a fault in fpcc. `fpcc COMMAND --help` describes a command.");
    declare_check();
    declare_run();
    declare_filter();
    declare_replay();
    declare_inspect();
    declare_keygen();
    for (const auto& [name, summary] : producer_commands)
      app_.add_subcommand(std::string(name), summary)->group("Commands that need fpcc-producer");
  }

  int perform(int argc, char** argv) {
    // CLI11 would split an argument like [1,2] at its commas.
    const bool is_run = argc > 1 && std::string_view(argv[1]) == "run";
    char** separator = is_run ? std::find(argv, argv + argc, std::string_view("--")) : argv + argc;
    if (separator != argv + argc) arguments_.assign(separator + 1, argv + argc);
    try {
      app_.parse(static_cast<int>(separator - argv), argv);
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      const bool is_extra = dynamic_cast<const CLI::ExtrasError*>(&error) != nullptr;
      throw Error(
          Failure::unusable,
          error.what() + std::string(is_run && is_extra ? " (the arguments of the call go after --)"
                                                        : " (see --help)"));
    }
    if (!action_) throw Error(Failure::unusable, "a command is needed (see --help)");
    if (is_verbose_) log_details_too();
    return action_();
  }

 private:
  CLI::App& declare(const char* name, const char* summary, const std::string& examples,
                    const std::function<int()>& action) {
    CLI::App& command = *app_.add_subcommand(name, summary);
    command.group("Commands")->footer("Examples:\n" + examples);
    command.callback([this, action] { action_ = action; });
    command.add_flag("-v,--verbose", is_verbose_, "Log more to stderr");
    return command;
  }

  void add_binary(CLI::App& command, const std::string& name, const std::string& default_policy) {
    add_text(command, name, binary_.path, "FILE", "The binary")->required();
    add_text(command, "--policy", binary_.policy, "P",
             "A stock policy or a file (default: " + default_policy + ")");
    add_text(command, "--lemmas", binary_.lemmas, "FILE", "The lemmas of a binary that has none");
    add_amount(command, "--check-steps", binary_.limits.steps, "Steps of proof checking");
    add_amount(command, "--check-depth", binary_.limits.depth, "Nesting in proof checking");
    add_amount(command, "--check-memory", binary_.limits.memory, "Memory for proof checking", true);
  }

  static void add_sandbox(CLI::App& command, SandboxOptions& options) {
    add_text(command, "--entry", options.entry, "NAME", "The entry point, if there are several");
    command.add_option("--engine", options.engine, "Native code (default) or the checking stepper")
        ->option_text("jit|step")
        ->check(CLI::IsMember({"jit", "step"}));
    auto* trace = add_text(command, "--trace", options.trace, "FILE", "Append to this trace");
    add_text(command, "--key", options.key, "FILE", "Sign the trace with this secret key")
        ->needs(trace);
    add_amount(command, "--fuel", options.limits.fuel, "Steps in one call");
    add_amount(command, "--stack", options.limits.stack, "The stack", true);
    add_amount(command, "--heap", options.limits.heap, "The heap", true);
    add_amount(command, "--evaluation", options.limits.evaluation, "Operations on one contract");
  }

  void add_json(CLI::App& command) {
    command.add_flag("--json", as_json_, "Print one JSON object");
  }

  void declare_check() {
    CLI::App& command = declare("check", "Check a binary's proof against a policy",
                                "  fpcc check reverse.pcc\n  fpcc check ssh.pcc --policy packet",
                                [this] { return check(binary_, as_json_); });
    add_binary(command, "BIN", "sandbox");
    add_json(command);
  }

  void declare_run() {
    CLI::App& command = declare("run", "Check a binary and call it with the arguments after --",
                                "  fpcc run extend.pcc --json -- 4 '[1,2]'\n"
                                "  fpcc run checksum.pcc -- @input.bin 1024\n\n"
                                "Each argument is a JSON number, array or string, or @FILE.",
                                [this] { return run(binary_, running_, arguments_, as_json_); });
    add_binary(command, "BIN", "sandbox");
    add_sandbox(command, running_);
    add_amount(command, "--result-items", running_.limits.result_items, "Items in one result");
    add_json(command);
  }

  void declare_filter() {
    CLI::App& command =
        declare("filter", "Select packets from a capture with a certified filter",
                "  fpcc filter ssh.pcc traffic.pcap -w ssh.pcap\n"
                "  zcat traffic.pcapng.gz | fpcc filter ssh.pcc - -w - | tcpdump -r -",
                [this] { return filter(binary_, filtering_, filter_, as_json_); });
    filtering_.limits.fuel = fuel_for_a_packet;
    add_binary(command, "BIN", "packet");
    add_text(command, "CAPTURE", filter_.capture, "FILE", "pcap or pcapng; - is stdin")->required();
    add_text(command, "-w,--write", filter_.output, "FILE", "The selected packets; - is stdout");
    add_sandbox(command, filtering_);
    add_json(command);
  }

  void declare_replay() {
    CLI::App& command =
        declare("replay", "Confirm a trace by running its calls again",
                "  fpcc replay calls.trace --binary reverse.pcc --key audit.key.pub\n"
                "  fpcc replay calls.trace --binary reverse.pcc --steps 1\n"
                "  fpcc replay calls.trace --binary reverse.pcc --html audit.html",
                [this] { return audit(binary_, audit_, as_json_); });
    audit_.fuel = ReplayOptions{}.max_steps;
    audit_.evaluation = ReplayOptions{}.max_evaluation;
    add_text(command, "TRACE", audit_.trace, "FILE", "The trace")->required();
    add_binary(command, "--binary", "the stock one that the trace names");
    add_text(command, "--key", audit_.key, "FILE", "Demand signatures by this public key");
    add_text(command, "--head", audit_.head, "HASH", "Demand that the trace ends with this link");
    command.add_flag("--accept-cut", audit_.accepts_cut,
                     "Exit with 0 if the trace is only cut short");
    add_text(command, "--html", audit_.page, "FILE", "Also write the audit as a page");
    command.add_flag("--calls", audit_.lists_calls, "List every call, host answer and outcome");
    add_amount(command, "--steps", audit_.steps_of, "List the steps of call N, counted from 1")
        ->default_str("")
        ->group("Options")
        ->check(
            [](const std::string& n) { return std::string(n == "0" ? "calls count from 1" : ""); });
    add_amount(command, "--fuel", audit_.fuel, "The most steps to replay in one call");
    add_amount(command, "--evaluation", audit_.evaluation, "The most operations on one contract");
    add_json(command);
  }

  void declare_inspect() {
    CLI::App& command = declare("inspect", "Show a binary's sizes, signatures, theorem and code",
                                "  fpcc inspect reverse.pcc", [this] { return inspect(binary_); });
    add_binary(command, "BIN", "the stock ones that it has proofs for");
  }

  void declare_keygen() {
    CLI::App& command = declare("keygen", "Make a key pair for signing traces",
                                "  fpcc keygen audit.key", [this] { return keygen(key_path_); });
    add_text(command, "KEY,-o", key_path_, "FILE", "The secret key; the public one gets .pub added")
        ->required();
  }

  CLI::App app_{"Runs untrusted machine code that carries a proof of its own safety.", "fpcc"};
  std::function<int()> action_;
  BinaryOptions binary_;
  SandboxOptions running_;
  SandboxOptions filtering_;
  FilterOptions filter_;
  AuditOptions audit_;
  std::vector<std::string> arguments_;
  std::string key_path_;
  bool as_json_ = false;
  bool is_verbose_ = false;
};

int perform(int argc, char** argv) {
  std::string help = "--help";
  if (argc > 1 && std::string_view(argv[1]) == "help") {
    argv[1] = help.data();
    if (argc > 2) std::swap(argv[1], argv[2]);
  }
  if (argc > 1 && std::ranges::count(producer_commands, argv[1], &ProducerCommand::name) > 0)
    hand_to_producer(argv);
  return CommandLine().perform(argc, argv);
}

}  // namespace
}  // namespace fpcc::cli

int main(int argc, char** argv) {
  using namespace fpcc::cli;
  return run_command([&] { return perform(argc, argv); }, log_error);
}
