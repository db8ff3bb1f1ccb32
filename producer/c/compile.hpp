// The C front end. docs/c.md describes the language and what is proved of it.
#pragma once

#include <functional>

#include "producer/c/reading/read.hpp"
#include "producer/prover/certify.hpp"

namespace fpcc::c {

struct CompileOptions {
  std::vector<Signature> hosts{};  // that the source may declare and call
  bool inserts_checks = false;     // at each access that cannot be proved
  bool optimises = true;           // otherwise nothing is done that could make the proof harder
  // Hears how many of a stage's obligations have been decided.
  std::function<void(std::string_view stage, std::size_t done, std::size_t total)> on_progress{};
  std::function<void(const std::string&)> on_listing{};  // the intermediate form, for debugging
  bool must_return = false;  // then nothing may stop, and the stack must be known to suffice
  ExplicitProofs proofs{};
};

struct Compiled {
  Program program;
  std::vector<std::string> inserted_checks{};  // each as its position and its text
  bool is_optimised = true;
  std::string binary{};  // empty until it is certified
  SourceMap sources{};
};

// Throws Failure::unusable for a source that is wrong or unsupported, and Failure::rejected with
// one root cause if an obligation of the source cannot be proved.
Compiled compile(const SourceFile& source, const CompileOptions& options = {});

// Compiles, and has the back end prove the machine code.
Compiled certify(const SourceFile& source, const std::vector<Policy>& policies,
                 CompileOptions options = {}, CertifyOptions proof_options = {});

}  // namespace fpcc::c
