// Chooses a front end, calls the back end, and writes the result.
#include "producer/cli/commands.hpp"

#include <algorithm>
#include <filesystem>

#include "consumer/cli/output.hpp"
#include "consumer/error.hpp"
#include "consumer/io/files.hpp"
#include "consumer/io/policy_choice.hpp"
#include "consumer/io/text.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/c/compile.hpp"
#include "producer/cli/progress.hpp"
#include "producer/coq/export.hpp"
#include "producer/filter/filter.hpp"
#include "producer/link/link.hpp"
#include "producer/program/binary_writer.hpp"
#include "producer/prover/certify.hpp"
#include "producer/stack/compile.hpp"

namespace fpcc::cli {
namespace {

[[noreturn]] void fail(const std::string& cause) { throw Error(Failure::unusable, cause); }

// Before the work, which can be long.
void check_output(const ProducerRequest& request) {
  std::vector<std::string> inputs = request.policies;
  inputs.insert(inputs.end(), {request.input, request.like, request.lemmas});
  inputs.insert(inputs.end(), request.binaries.begin(), request.binaries.end());
  for (const std::string& input : inputs)
    if (std::error_code absent; std::filesystem::is_regular_file(input, absent) &&
                                std::filesystem::equivalent(input, request.output, absent))
      fail("the output would replace the input " + input);
}

std::vector<Policy> policies_of(const ProducerRequest& request) {
  if (request.policies.empty()) return {choose_policy(request.filter ? "packet" : "sandbox")};
  std::vector<Policy> policies;
  for (auto name = request.policies.begin(); name != request.policies.end(); ++name)
    if (std::find(request.policies.begin(), name, *name) == name)
      policies.push_back(choose_policy(*name));
  return policies;
}

Binary binary_at(const std::string& path) {
  const std::string bytes = read_binary_file(path);
  try {
    return read_binary(bytes);
  } catch (const Error& error) {
    throw Error(error.failure, path + ": " + error.what());
  }
}

bool is_c(const std::string& path) { return path.ends_with(".c") || path.ends_with(".C"); }

// They are in the file that has the source's name and ends in `.proof`, if there is one.
ExplicitProofs proofs_beside(const std::string& source) {
  const std::string path = std::filesystem::path(source).replace_extension(".proof");
  std::error_code absent;
  return {path,
          path != source && std::filesystem::exists(path, absent) ? read_text_file(path) : ""};
}

c::Compiled from_c(const ProducerRequest& request, const std::vector<Policy>& policies,
                   const CertifyOptions& proof_options) {
  ProgressLine progress;
  c::CompileOptions options{.inserts_checks = request.inserts_checks,
                            .proofs = proofs_beside(request.input)};
  options.on_progress = [&](std::string_view stage, std::size_t done, std::size_t total) {
    progress.show(stage, done, total);
  };
  if (request.lists_code)
    options.on_listing = [](const std::string& text) { print(printable_lines(text)); };
  return c::certify(
      {request.input, read_text_file(request.input), request.definitions, request.include_folders},
      policies, options, proof_options);
}

Program from_source(const ProducerRequest& request, const std::vector<Policy>& policies,
                    const std::vector<Signature>& other_hosts = {}) {
  const std::string& path = request.input;
  const std::string extension = std::filesystem::path(path).extension();
  if (is_c(path)) fail(path + ": `fpcc assemble` takes assembly; give C to `fpcc certify`");
  const std::string bytes = read_file(path, max_text_bytes);
  if (bytes.starts_with(binary_magic)) fail(path + " is a binary already, not a source");

  if (extension == ".stk" || extension == ".STK")
    return bytecode::compile(path, bytes,
                             std::ranges::any_of(policies, &Policy::is_total)
                                 ? bytecode::StackUse::declared
                                 : bytecode::StackUse::tested);
  AssemblyOptions options{request.definitions};
  for (const Policy& policy : policies)
    options.hosts.insert(options.hosts.end(), policy.hosts.begin(), policy.hosts.end());
  options.hosts.insert(options.hosts.end(), other_hosts.begin(), other_hosts.end());
  return assemble(path, bytes, options);
}

Program from_filter(const ProducerRequest& request, const std::string& expression) {
  return filter_program(request.like.empty() ? compile_for_link_type(expression, request.link_type)
                                             : compile_like_capture(expression, request.like));
}

void write(const ProducerRequest& request, const std::string& bytes, const std::string& contents) {
  replace_file(request.output, bytes);
  log_info("wrote " + request.output + " (" + counted(bytes.size(), "byte") + "): " + contents);
}

}  // namespace

void run_certify(const ProducerRequest& request) {
  if (request.input.empty() && !request.filter) fail("give a SOURCE or --filter (see --help)");
  if (!request.input.empty() && request.filter)
    fail("give a SOURCE or --filter, not both; a filter of several words goes in quotes");
  check_output(request);
  const std::vector<Policy> policies = policies_of(request);
  const CertifyOptions options{.split_lemmas = request.splits_lemmas,
                               .outline = !request.omits_outline};
  if (!is_c(request.input) && (request.inserts_checks || request.lists_code))
    fail("--bounds-checks and --list-ir are for C sources only");
  c::Compiled made;
  if (is_c(request.input)) {
    made = from_c(request, policies, options);
  } else {
    made.program =
        request.filter ? from_filter(request, *request.filter) : from_source(request, policies);
    if (!request.filter) made.program.theory.proofs = proofs_beside(request.input);
    made.binary = certify(made.program, policies, options);
  }
  const auto& [program, inserted_checks, is_optimised, bytes] = made;
  if (!is_optimised) log_warning("the optimised code could not be proved, so it is less optimised");
  for (const std::string& place : inserted_checks) log_warning(place + " is checked at run time");
  std::string names;
  for (const Policy& policy : policies) names += (names.empty() ? "" : ", ") + policy.name;
  if (!program.linkage.imports.empty())
    names += ", given " + counted(program.linkage.imports.size(), "import");
  write(request, bytes, counted(program.lines.size(), "instruction") + " proved under " + names);
}

void run_assemble(const ProducerRequest& request) {
  check_output(request);
  Binary binary = request.proof_from.empty() ? Binary{} : binary_at(request.proof_from);
  if (!request.proof_from.empty() && binary.certificates.empty())
    fail(request.proof_from + " has no proof to take");
  const Program program = from_source(request, policies_of(request), binary.module.imports);
  binary.module = program.module;
  const std::string bytes = write_binary(binary);
  try {
    read_binary(bytes);
  } catch (const Error& error) {
    fail(request.input + " is too large for a binary: " + error.what());
  }
  write(request, bytes,
        counted(program.lines.size(), "instruction") +
            (request.proof_from.empty() ? " with no proof"
                                        : " with the unchecked proof of " + request.proof_from));
}

void run_link(const ProducerRequest& request) {
  check_output(request);
  std::vector<LinkInput> inputs;
  for (const std::string& path : request.binaries) inputs.push_back({path, read_binary_file(path)});
  const Linked linked =
      link(inputs, {request.policies.empty() ? std::vector<Policy>{} : policies_of(request),
                    request.assumptions, request.splits_lemmas});
  std::string names;
  for (const std::string& policy : linked.policies) names += (names.empty() ? "" : ", ") + policy;
  write(request, linked.binary, counted(inputs.size(), "file") + " linked under " + names);
}

void run_explain(const ProducerRequest& request) {
  const Binary binary = binary_at(request.input);
  const auto& notes = binary.module.notes;
  if (!notes.contains("outline"))
    fail(request.input +
         " has no proof outline: `fpcc certify` adds one unless given --no-outline");
  print(
      "# This is the producer's own account of its proof, and nothing checks it.\n"
      "# `fpcc check` checks the proof, and `fpcc inspect` shows what it proves.\n");
  if (notes.contains("filter")) print_line("# The filter is said to be: " + notes.at("filter"));
  print('\n' + printable_lines(notes.at("outline")));
}

void run_export(const ProducerRequest& request) {
  check_output(request);
  const Policy policy = policies_of(request).front();
  const auto [text, rejection] =
      coq::export_binary(binary_at(request.input), policy,
                         request.lemmas.empty() ? "" : read_binary_file(request.lemmas));
  if (!rejection.empty())
    log_warning(request.input + " is rejected, and is exported as it stands: " + rejection);
  write(request, text, "the theorems of " + request.input + " under " + policy.name + ", for coqc");
}

void run_lemmas(const ProducerRequest& request) {
  write(request, shared_lemmas(), "the lemmas for binaries certified with --split-lemmas");
}

}  // namespace fpcc::cli
