// `fpcc explain`: the outline of a binary or a source, as text or as a page.
#include "consumer/cli/output.hpp"
#include "consumer/io/exit_code.hpp"
#include "consumer/io/files.hpp"
#include "consumer/io/policy_choice.hpp"
#include "consumer/io/policy_claims.hpp"
#include "consumer/sandbox/executable.hpp"
#include "producer/cli/inputs.hpp"
#include "producer/report/outline_text.hpp"
#include "producer/report/pages.hpp"

namespace fpcc::cli {
namespace {

[[noreturn]] void fail(const std::string& cause) { throw Error(Failure::unusable, cause); }

std::string title_of(const ProducerRequest& request) {
  return request.filter.value_or(request.input);
}

std::vector<report::KernelVerdict> verdicts_on(std::string_view bytes, const Binary& binary,
                                               const ProducerRequest& request) {
  // The kernel checks lemmas like all else, so those of this release can stand in for a file.
  std::string lemmas = request.lemmas.empty() ? "" : read_binary_file(request.lemmas);
  const bool lacks_lemmas = lemmas.empty() && binary.lemmas.empty() && !binary.certificates.empty();
  if (lacks_lemmas) lemmas = shared_lemmas();
  std::vector<report::KernelVerdict> verdicts;
  Loader loader;
  for (const std::string& name :
       request.policies.empty() ? stock_policies_claimed(binary) : request.policies) {
    report::KernelVerdict& verdict =
        verdicts.emplace_back(report::KernelVerdict{choose_policy(name)});
    try {
      const Executable accepted(bytes, verdict.policy, {Engine::step, lemmas, &loader});
    } catch (const Error& error) {
      if (exit_code(error.failure) != exit_verdict_no) throw;
      verdict.rejection = error.what() + policy_advice(binary, verdict.policy);
      if (lacks_lemmas)
        verdict.rejection +=
            " (it carries no lemmas, and was checked with this release's; pass its own with "
            "--lemmas FILE)";
    }
  }
  return verdicts;
}

// A source that is not proved gets its page too.
std::string certified(const ProducerRequest& request, std::string_view bytes) {
  std::vector<SourceText> read;
  try {
    return certify_input(request, bytes, read).binary;
  } catch (const Error& error) {
    if (!request.output.empty() && exit_code(error.failure) == exit_verdict_no)
      write_output(request.output,
                   report::refusal_page(title_of(request), report::diagnose(error, read)),
                   "why " + title_of(request) + " is refused");
    throw;
  }
}

void print_outline(const ProducerRequest& request, const Module& module) {
  std::vector<Outline> outlines;
  try {
    outlines = report::outlines_of(module);
  } catch (const Error& error) {
    fail(request.input + ": " + error.what());
  }
  if (outlines.empty())
    fail(request.input +
         " has no proof outline: `fpcc certify` adds one unless given --no-outline");
  print(report::outline_text(module, outlines));
}

void write_proof_page(const ProducerRequest& request, std::string_view bytes, const Binary& binary,
                      bool demands_proof) {
  const std::string title = title_of(request);
  report::Explained explained{title, to_hex(hash(bytes)), binary.module,
                              verdicts_on(bytes, binary, request)};
  try {
    explained.outlines = report::outlines_of(binary.module);
  } catch (const Error& error) {
    explained.outline_fault = error.what();
    log_warning(title + ": " + error.what());
  }
  write_output(request.output, report::proof_page(explained), "the page of " + title);
  for (const auto& [policy, rejection] : explained.verdicts) {
    if (rejection.empty()) continue;
    const std::string message = title + " is not proved under " + policy.name + ": " + rejection;
    if (demands_proof) throw Error(Failure::rejected, message);
    log_warning(message);
  }
}

}  // namespace

void run_explain(const ProducerRequest& request) {
  if (request.input.empty() && !request.filter)
    fail("give a binary, a source or --filter (see --help)");
  check_output(request);
  std::string bytes = read_input(request);
  const bool is_source = !bytes.starts_with(binary_magic) && !request.input.ends_with(".pcc");
  if (is_source) {
    bytes = certified(request, bytes);
  } else if (!request.definitions.empty() || !request.include_folders.empty() ||
             request.inserts_checks) {
    fail(request.input + " is a binary, and -D, -I and --bounds-checks are for sources");
  } else if (request.output.empty() && !request.policies.empty()) {
    fail("the outline of a binary is printed unchecked, so --policy needs --html");
  }
  const Binary binary = binary_in(bytes, request.input);
  if (request.output.empty()) return print_outline(request, binary.module);
  // As with `inspect`, only a policy that was asked for makes a binary's page a verdict.
  write_proof_page(request, bytes, binary, !is_source && !request.policies.empty());
}

}  // namespace fpcc::cli
