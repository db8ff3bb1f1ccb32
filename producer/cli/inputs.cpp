#include "producer/cli/inputs.hpp"

#include <algorithm>
#include <filesystem>

#include "consumer/cli/output.hpp"
#include "consumer/io/files.hpp"
#include "consumer/io/policy_choice.hpp"
#include "consumer/io/text.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/cli/progress.hpp"
#include "producer/filter/filter.hpp"
#include "producer/stack/compile.hpp"

namespace fpcc::cli {
namespace {

[[noreturn]] void fail(const std::string& cause) { throw Error(Failure::unusable, cause); }

std::string proofs_path(const std::string& source) {
  return std::filesystem::path(source).replace_extension(".proof");
}

// They are in the file that has the source's name and ends in `.proof`, if there is one.
ExplicitProofs proofs_beside(const std::string& source) {
  const std::string path = proofs_path(source);
  std::error_code absent;
  return {path,
          path != source && std::filesystem::exists(path, absent) ? read_text_file(path) : ""};
}

c::Compiled from_c(const SourceText& source, const ExplicitProofs& proofs,
                   const ProducerRequest& request, const std::vector<Policy>& policies,
                   const CertifyOptions& proof_options) {
  ProgressLine progress;
  c::CompileOptions options{.inserts_checks = request.inserts_checks, .proofs = proofs};
  options.on_progress = [&](std::string_view stage, std::size_t done, std::size_t total) {
    progress.show(stage, done, total);
  };
  if (request.lists_code)
    options.on_listing = [](const std::string& text) { print(printable_lines(text)); };
  return c::certify({source.name, source.text, request.definitions, request.include_folders},
                    policies, options, proof_options);
}

}  // namespace

void check_output(const ProducerRequest& request) {
  std::vector<std::string> inputs = request.policies;
  inputs.insert(inputs.end(),
                {request.input, proofs_path(request.input), request.like, request.lemmas});
  inputs.insert(inputs.end(), request.binaries.begin(), request.binaries.end());
  keep_inputs(request.output, inputs);
}

std::vector<Policy> policies_of(const ProducerRequest& request) {
  if (request.policies.empty()) return {choose_policy(request.filter ? "packet" : "sandbox")};
  std::vector<Policy> policies;
  for (auto name = request.policies.begin(); name != request.policies.end(); ++name)
    if (std::find(request.policies.begin(), name, *name) == name)
      policies.push_back(choose_policy(*name));
  return policies;
}

Binary binary_in(std::string_view bytes, const std::string& path) {
  try {
    return read_binary(bytes);
  } catch (const Error& error) {
    throw Error(error.failure, path + ": " + error.what());
  }
}

std::string read_input(const ProducerRequest& request) {
  if (request.input.empty() && !request.filter) fail("give a SOURCE or --filter (see --help)");
  if (!request.input.empty() && request.filter)
    fail("give a SOURCE or --filter, not both; a filter of several words goes in quotes");
  return request.filter ? "" : read_file(request.input, max_text_bytes);
}

bool is_c(const std::string& path) { return path.ends_with(".c") || path.ends_with(".C"); }

SourceText source_in(std::string_view bytes, const std::string& path) {
  if (bytes.starts_with(binary_magic)) fail(path + " is a binary already, not a source");
  return {path, decode_text(bytes, path)};
}

Program program_from(const SourceText& source, const ProducerRequest& request,
                     const std::vector<Policy>& policies,
                     const std::vector<Signature>& other_hosts) {
  if (source.name.ends_with(".stk") || source.name.ends_with(".STK"))
    return bytecode::compile(source.name, source.text,
                             std::ranges::any_of(policies, &Policy::is_total)
                                 ? bytecode::StackUse::declared
                                 : bytecode::StackUse::tested);
  AssemblyOptions options{request.definitions};
  for (const Policy& policy : policies)
    options.hosts.insert(options.hosts.end(), policy.hosts.begin(), policy.hosts.end());
  options.hosts.insert(options.hosts.end(), other_hosts.begin(), other_hosts.end());
  return assemble(source.name, source.text, options);
}

c::Compiled certify_input(const ProducerRequest& request, std::string_view bytes,
                          std::vector<SourceText>& read) {
  const std::vector<Policy> policies = policies_of(request);
  CertifyOptions options{.split_lemmas = request.splits_lemmas,
                         .outline = !request.omits_outline,
                         .keeps_source = !request.omits_source};
  if (!is_c(request.input) && (request.inserts_checks || request.lists_code))
    fail("--bounds-checks and --list-ir are for C sources only");
  c::Compiled made;
  if (request.filter) {
    const BpfFilter filter = request.like.empty()
                                 ? compile_for_link_type(*request.filter, request.link_type)
                                 : compile_like_capture(*request.filter, request.like);
    made.program = filter_program(filter);
    read = {{made.program.source_name, filter_assembly(filter.code)}};
  } else {
    read = {source_in(bytes, request.input)};
    const ExplicitProofs proofs = proofs_beside(request.input);
    if (!proofs.text.empty()) read.push_back({proofs.name, proofs.text});
    if (is_c(request.input)) return from_c(read[0], proofs, request, policies, options);
    made.program = program_from(read[0], request, policies);
    made.program.theory.proofs = proofs;
  }
  options.sources.files = {read[0]};
  made.binary = certify(made.program, policies, options);
  return made;
}

}  // namespace fpcc::cli
