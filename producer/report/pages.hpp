// The pages of `fpcc explain --html`. docs/reports.md describes them.
#pragma once

#include "consumer/page/markup.hpp"
#include "producer/report/diagnosis.hpp"

namespace fpcc {
std::span<const BuiltInText> proof_page_assets();
}

namespace fpcc::report {

struct KernelVerdict {
  Policy policy{};
  std::string rejection{};  // empty if the proof was accepted
};

struct Explained {
  std::string title{};
  std::string hash{};  // of the binary
  Module module{};
  std::vector<KernelVerdict> verdicts{};
  std::vector<Outline> outlines{};
  std::string outline_fault{};  // why there are none, if a note could not be read
};

std::string proof_page(const Explained& binary);
std::string refusal_page(const std::string& title, const Diagnosis& diagnosis);

}  // namespace fpcc::report
