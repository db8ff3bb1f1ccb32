// Writes for Coq the very terms in which the loader states its theorems.
#pragma once

#include "consumer/loader/statement.hpp"
#include "producer/coq/names.hpp"

namespace fpcc::coq {

// Also gives the statement's definitions their names.
std::string write_statement(const Statement& statement, const Module& module, Names& names);

}  // namespace fpcc::coq
