// Resolves the P of `--policy P`.
#pragma once

#include <string>

#include "consumer/reader/module.hpp"

namespace fpcc {

// A stock name always means the built-in policy; anything else is a file, and names the policy.
Policy choose_policy(const std::string& stock_name_or_path);

}  // namespace fpcc
