// The commands that write a file: each calls its part of the producer, and says what it made.
#include "producer/cli/commands.hpp"

#include "consumer/cli/output.hpp"
#include "consumer/io/files.hpp"
#include "consumer/sandbox/json.hpp"
#include "consumer/trace/crypto.hpp"
#include "producer/cli/inputs.hpp"
#include "producer/coq/export.hpp"
#include "producer/link/link.hpp"
#include "producer/program/binary_writer.hpp"
#include "producer/report/diagnosis.hpp"

namespace fpcc::cli {
namespace {

[[noreturn]] void fail(const std::string& cause) { throw Error(Failure::unusable, cause); }

Binary binary_at(const std::string& path) { return binary_in(read_binary_file(path), path); }

std::string joined(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return text;
}

std::string json_list(const std::vector<std::string>& texts) {
  std::string list;
  for (const std::string& text : texts) list += (list.empty() ? "" : ",") + json_string(text);
  return "[" + list + "]";
}

std::vector<std::string> names_of(const std::vector<Entry>& entries) {
  std::vector<std::string> names;
  for (const Entry& entry : entries) names.push_back(entry.signature.name);
  return names;
}

void write_certified(const ProducerRequest& request, const c::Compiled& made) {
  const Program& program = made.program;
  if (!made.is_optimised)
    log_warning("the optimised code could not be proved, so it is less optimised");
  for (const std::string& place : made.inserted_checks)
    log_warning(place + " is checked at run time");
  std::vector<std::string> policies;
  for (const Certificate& certificate : read_binary(made.binary).certificates)
    policies.push_back(certificate.policy);
  std::string contents =
      counted(program.lines.size(), "instruction") + " proved under " + joined(policies);
  if (!program.linkage.imports.empty())
    contents += ", given " + counted(program.linkage.imports.size(), "import");
  write_output(request.output, made.binary, contents);
  if (!request.as_json) return;
  print(R"({"status":"certified","file":)" + json_string(request.output) + R"(,"bytes":)" +
        std::to_string(made.binary.size()) + R"(,"hash":)" +
        json_string(to_hex(hash(made.binary))) + R"(,"policies":)" + json_list(policies) +
        R"(,"entries":)" + json_list(names_of(program.module.entries)) + R"(,"imports":)" +
        json_list(names_of(program.linkage.imports)) + R"(,"instructions":)" +
        std::to_string(program.lines.size()) + R"(,"run_time_checks":)" +
        json_list(made.inserted_checks) + "}\n");
}

}  // namespace

void run_certify(const ProducerRequest& request) {
  std::vector<SourceText> read;
  try {
    check_output(request);
    write_certified(request, certify_input(request, read_input(request), read));
  } catch (const Error& error) {
    if (request.as_json) print(to_json(report::diagnose(error, read)) + "\n");
    throw;
  }
}

void run_assemble(const ProducerRequest& request) {
  check_output(request);
  Binary binary = request.proof_from.empty() ? Binary{} : binary_at(request.proof_from);
  if (!request.proof_from.empty() && binary.certificates.empty())
    fail(request.proof_from + " has no proof to take");
  if (is_c(request.input))
    fail(request.input + ": `fpcc assemble` takes assembly; give C to `fpcc certify`");
  const Program program = program_from(source_in(read_input(request), request.input), request,
                                       policies_of(request), binary.module.imports);
  binary.module = program.module;
  const std::string bytes = write_binary(binary);
  try {
    read_binary(bytes);
  } catch (const Error& error) {
    fail(request.input + " is too large for a binary: " + error.what());
  }
  write_output(
      request.output, bytes,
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
                    request.assumptions, request.splits_lemmas,
                    request.lemmas.empty() ? "" : read_binary_file(request.lemmas)});
  write_output(request.output, linked.binary,
               counted(inputs.size(), "file") + " linked under " + joined(linked.policies));
}

void run_export(const ProducerRequest& request) {
  check_output(request);
  const Policy policy = policies_of(request).front();
  const auto [text, rejection] =
      coq::export_binary(binary_at(request.input), policy,
                         request.lemmas.empty() ? "" : read_binary_file(request.lemmas));
  if (!rejection.empty())
    log_warning(request.input + " is rejected, and is exported as it stands: " + rejection);
  write_output(request.output, text,
               "the theorems of " + request.input + " under " + policy.name + ", for coqc");
}

void run_lemmas(const ProducerRequest& request) {
  write_output(request.output, shared_lemmas(),
               "the lemmas for binaries certified with --split-lemmas");
}

}  // namespace fpcc::cli
