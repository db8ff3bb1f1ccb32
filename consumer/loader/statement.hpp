// States the theorem, from the policy and from the very words and signatures that will be run.
#pragma once

#include "consumer/reader/logic_text.hpp"
#include "consumer/reader/module.hpp"

namespace fpcc {

// Writes plain data as terms of policy/logic, not yet checked.
class Quoter {
 public:
  Quoter(const Logic& logic, kernel::Terms& terms) : logic_(logic), terms_(terms) {}
  const kernel::Term* call(std::string_view name, const kernel::TermList& arguments = {});
  const kernel::Term* list(std::string_view type, const kernel::TermList& items);
  const kernel::Term* formula(const Formula& formula);
  const kernel::Term* signature(const Signature& signature);
  const kernel::Term* policy(const Policy& policy);
  const kernel::Term* contents(const Segment& segment);
  const kernel::Term* imports(const std::vector<Signature>& imports);

 private:
  const kernel::Term* flag(bool value) { return call(value ? "true" : "false"); }
  const kernel::Term* parameter(const Parameter& parameter);
  const kernel::Term* parameters(const std::vector<Parameter>& parameters);
  const kernel::Term* regions(Regions granted);

  const Logic& logic_;
  kernel::Terms& terms_;
};

struct Statement {
  // What a certificate may refer to: the policy, each segment's contents, the imports, the module,
  // and for each entry point its signature and its theorem.
  kernel::Constants definitions;
  kernel::Constants theorems;  // `certified policy module address signature`, by entry point
};

// The module must have passed validation.
Statement state_theorems(const Module& module, const Policy& policy, const Logic& logic,
                         kernel::Environment& environment);

}  // namespace fpcc
