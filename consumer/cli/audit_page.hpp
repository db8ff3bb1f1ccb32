// The page of `fpcc replay --html`. docs/reports.md describes it.
#pragma once

#include "consumer/cli/audit_log.hpp"

namespace fpcc::cli {

struct Audited {
  std::string trace{};
  std::string binary{};
  Digest binary_hash{};
  bool demands_signer = false;
  bool demands_head = false;
  std::optional<ReplayReport> report{};
  std::string failure{};  // why there is no report
};

std::string audit_page(const Audited& audited, const AuditLog& log);

}  // namespace fpcc::cli
