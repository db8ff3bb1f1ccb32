// The producer's commands, apart from their syntax. Each throws Error unless it succeeds.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fpcc::cli {

struct ProducerRequest {
  std::string input{};                  // a source, or a binary to explain or export
  std::vector<std::string> binaries{};  // to link
  std::vector<std::string> assumptions{};
  std::string output{};
  std::vector<std::string> policies{};
  std::vector<std::string> definitions{};
  std::vector<std::string> include_folders{};
  std::optional<std::string> filter{};
  std::string link_type = "EN10MB";
  std::string like{};
  std::string proof_from{};
  std::string lemmas{};
  bool splits_lemmas = false;
  bool omits_outline = false;
  bool omits_source = false;
  bool as_json = false;
  bool inserts_checks = false;
  bool lists_code = false;
};

void run_certify(const ProducerRequest& request);
void run_assemble(const ProducerRequest& request);
void run_link(const ProducerRequest& request);
void run_explain(const ProducerRequest& request);
void run_export(const ProducerRequest& request);
void run_lemmas(const ProducerRequest& request);

}  // namespace fpcc::cli
