// What a linker needs to know of each module in a binary. It travels in a note, which nothing
// trusts: a false one gives a linked proof that the kernel rejects.
#pragma once

#include "producer/program/program.hpp"

namespace fpcc {

// The part of a policy that a proof may rely on.
struct Grants {
  Regions reads{};
  Regions writes{};
  bool checks_results = true;
  bool is_total = false;
};

// In words. The constants follow the code, and the data the constants.
struct Layout {
  Word code = 0;
  Word constants = 0;
  Word data = 0;
};
Layout layout_of(const Module& module);

struct Interface {
  std::string source_name{};
  Word base = image_start / 4;  // of its code in the binary
  Layout layout{};
  std::vector<Entry> entries{};   // with the addresses that they have when the module is alone
  std::set<std::string> outer{};  // the entry points that were proved for hosts only
  Linkage linkage{};
  Formula constraint{};                    // that a link put on its auxiliary variables
  std::map<std::string, Grants> grants{};  // by the name of the certificate
  bool is_adapter = false;                 // made by the linker
};

constexpr const char* interface_note = "modules";

std::string write_interfaces(const std::vector<Interface>& interfaces);
std::vector<Interface> read_interfaces(std::string_view note);  // throws Failure::malformed

}  // namespace fpcc
