// The front end for tcpdump expressions: libpcap compiles one to classic BPF, which is translated
// to assembly for the `packet` policy. docs/filters.md describes the result.
#pragma once

#include <pcap/pcap.h>

#include <string>
#include <vector>

#include "producer/program/program.hpp"

namespace fpcc {

struct BpfFilter {
  std::string expression{};
  int link_type = DLT_EN10MB;
  std::vector<bpf_insn> code{};
};

// `link_type` is a name such as EN10MB, or a DLT number. Both throw Failure::unusable.
BpfFilter compile_for_link_type(const std::string& expression, const std::string& link_type);
BpfFilter compile_like_capture(const std::string& expression, const std::string& capture_path);

// Source whose verdict is that of bpf_filter on every packet. It has no hints.
std::string filter_assembly(const std::vector<bpf_insn>& code);

// With the notes "filter" and "link_type".
Program filter_program(const BpfFilter& filter);

}  // namespace fpcc
