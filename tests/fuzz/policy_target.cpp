// Decodes and reads a policy file. What it prints of a contract must read back as that contract.
#include "consumer/io/source_syntax.hpp"
#include "consumer/io/text.hpp"
#include "consumer/loader/validation.hpp"
#include "consumer/reader/policy_text.hpp"
#include "policy/text.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/trial/stored.hpp"

namespace fpcc::test {
namespace {

std::vector<std::string> seeds() {
  std::vector<std::string> texts{
      stored("audit.policy"),
      "demand f(r0 t: rec(t, const 0 | record(const 1, t, list(int)) & field(3, ref(int))),\r\n"
      "  r1 = 7, r2 = here, r3 p: i16[n * 2 + 1], r4 n: i8) -> (r0 y: offset(-1, int)) stack "
      "0x40\r\n"
      "  requires !(n % 2 == 0) || exists k in 0 .. n / 2: signed(p[k]) > -5\r\n"
      "  ensures old(p[0]) >= p[1] && true\r\n",
      {"\xff\xfer\0e\0a\0d\0 \0c\0o\0d\0e\0", 20}};
  for (const BuiltInText& stock : stock_policies()) texts.emplace_back(stock.text);
  return texts;
}

// The printed functions follow the signature, and a policy has them first.
std::string as_policy(const Signature& signature) {
  const std::string printed = print_signature(signature, "\n");
  const std::string where = "\nwhere ";
  std::string text;
  std::size_t at = printed.find(where);
  const std::string demand = "demand " + printed.substr(0, at);
  while (at != std::string::npos) {
    const std::size_t start = at + where.size();
    at = printed.find(where, start);
    text += printed.substr(start, at - start) + "\n";
  }
  return text + demand;
}

void read_back(const Signature& signature) {
  const std::string text = as_policy(signature);
  Policy again;
  // Parentheses can take the printed text over a limit, and some data has no syntax.
  if (!succeeds([&] { validate(signature); }) ||
      !succeeds([&] { again = read_policy("printed", text); }))
    return;
  if (again.demands.size() != 1 || !same_contract(again.demands[0], signature))
    throw std::logic_error("this is another contract: " + text);
}

bool accepts(std::string_view input) {
  Policy policy;
  if (!succeeds([&] { policy = read_policy("input", decode_text(input, "input")); })) {
    // A host may hand the reader text that was never decoded.
    succeeds([&] { read_policy("input", std::string(input)); });
    return false;
  }
  for (const auto* signatures : {&policy.hosts, &policy.demands})
    for (const Signature& signature : *signatures) read_back(signature);
  return true;
}

}  // namespace

const FuzzTarget policy_target{"policy", seeds, accepts};

}  // namespace fpcc::test
