// Resolves the P of `--policy P`.
#include "consumer/io/policy_choice.hpp"

#include <unistd.h>

#include "consumer/error.hpp"
#include "consumer/io/text.hpp"
#include "consumer/reader/policy_text.hpp"
#include "policy/text.hpp"

namespace fpcc {

Policy choose_policy(const std::string& stock_name_or_path) {
  if (auto stock = stock_policy(stock_name_or_path)) return std::move(*stock);
  if (access(stock_name_or_path.c_str(), F_OK) == 0)
    return read_policy(stock_name_or_path, read_text_file(stock_name_or_path));
  std::string names;
  for (const BuiltInText& stock : stock_policies())
    names += (names.empty() ? "" : ", ") + std::string(stock.name);
  throw Error(Failure::unusable, "the policy '" + stock_name_or_path +
                                     "' is neither a file nor a stock policy (" + names + ")");
}

}  // namespace fpcc
