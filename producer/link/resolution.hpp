// Decides what each import means, and under which policies the modules can be joined.
#pragma once

#include "producer/link/unit.hpp"

namespace fpcc::linker {

// Fills in `closed`. Each assumption constrains the units that have all of its variables.
void close_signatures(Units& units, const std::vector<std::string>& assumptions);

// Fills in `targets`.
void resolve_imports(Units& units);

// The sets of units that import from one another, each after those that it imports from.
using Groups = std::vector<std::vector<std::size_t>>;
Groups import_groups(const Units& units);

std::vector<Policy> common_policies(const Units& units);

// By unit, the name of the certificate to use.
std::vector<std::string> choose_certificates(const Units& units, const Policy& policy);

// What the linked binary's HOST instructions call.
std::vector<Signature> shared_hosts(const Units& units);

// Starts the report of a mismatch between an import and the export that it resolves to.
std::string mismatch(const Unit& client, std::size_t import, const Unit& library, std::size_t entry,
                     const std::string& cause);

}  // namespace fpcc::linker
