// Reads the container of a .pcc file. docs/formats.md gives the layout.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "consumer/reader/module.hpp"

namespace fpcc {

constexpr std::string_view binary_magic = "\177PCC";
constexpr Word binary_version = 1;
constexpr std::size_t max_binary_bytes = std::size_t{64} << 20;

struct Certificate {
  std::string policy{};  // the policy it was made for: only decides which one is tried first
  std::string proof{};   // declarations; the last ones prove the entry points, in order
};

struct Binary {
  Module module{};
  std::string lemmas{};  // declarations; empty when they are in a shared lemma file
  std::vector<Certificate> certificates{};
};

// Checks the form only: nothing in the result is verified. Throws Failure::malformed.
Binary read_binary(std::string_view bytes);

}  // namespace fpcc
