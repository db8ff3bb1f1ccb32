#include "consumer/io/policy_claims.hpp"

#include <algorithm>

#include "consumer/reader/policy_text.hpp"

namespace fpcc {

std::vector<std::string> stock_policies_claimed(const Binary& binary) {
  std::vector<std::string> names;
  for (const Certificate& certificate : binary.certificates)
    if (stock_policy(certificate.policy) && std::ranges::count(names, certificate.policy) == 0)
      names.push_back(certificate.policy);
  if (names.empty()) names.emplace_back("sandbox");
  return names;
}

std::string policy_advice(const Binary& binary, const Policy& policy) {
  if (binary.certificates.empty() ||
      std::ranges::count(binary.certificates, policy.name, &Certificate::policy) > 0)
    return "";
  return " (it was certified for the policy " + binary.certificates[0].policy +
         "; --policy chooses one)";
}

}  // namespace fpcc
