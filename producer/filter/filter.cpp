// Has libpcap compile an expression as tcpdump would.
#include "producer/filter/filter.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>

#include "consumer/error.hpp"
#include "consumer/io/text.hpp"
#include "producer/assembler/assembler.hpp"

namespace fpcc {
namespace {

constexpr int tcpdump_snapshot_length = 262144;
// Linux answers loads from the last 4,096 offsets with what it knows about a live packet.
constexpr bpf_u_int32 first_kernel_offset = 0xfffff000;

using Handle = std::unique_ptr<pcap_t, void (*)(pcap_t*)>;

[[noreturn]] void fail(const std::string& cause) { throw Error(Failure::unusable, cause); }

int link_type_named(const std::string& name) {
  int number = -1;
  const char* end = name.data() + name.size();
  if (std::from_chars(name.data(), end, number).ptr != end)
    number = pcap_datalink_name_to_val(name.c_str() + (name.starts_with("DLT_") ? 4 : 0));
  if (number < 0 || number > 0xffff)
    fail("there is no link type '" + printable(name) +
         "'; give a name such as EN10MB, RAW or LINUX_SLL, or a capture with --like");
  return number;
}

BpfFilter compile(const Handle& handle, const std::string& expression) {
  BpfFilter filter{expression, pcap_datalink(handle.get())};
  bpf_program program{};
  // tcpdump optimises, and takes the netmask of a saved capture to be 0.
  if (pcap_compile(handle.get(), &program, expression.c_str(), 1, 0) != 0) {
    const char* name = pcap_datalink_val_to_name(filter.link_type);
    fail("libpcap cannot compile '" + printable(expression) + "' for link type " +
         (name != nullptr ? name : std::to_string(filter.link_type)) + ": " +
         printable(pcap_geterr(handle.get())));
  }
  const std::unique_ptr<bpf_program, void (*)(bpf_program*)> owner(&program, pcap_freecode);
  filter.code.assign(program.bf_insns, program.bf_insns + program.bf_len);
  return filter;
}

}  // namespace

BpfFilter compile_for_link_type(const std::string& expression, const std::string& link_type) {
  const Handle handle(pcap_open_dead(link_type_named(link_type), tcpdump_snapshot_length),
                      pcap_close);
  if (!handle) throw std::bad_alloc();
  BpfFilter filter = compile(handle, expression);
  if (std::ranges::any_of(filter.code, [](const bpf_insn& instruction) {
        return BPF_CLASS(instruction.code) == BPF_LD && BPF_MODE(instruction.code) == BPF_ABS &&
               instruction.k >= first_kernel_offset;
      }))
    fail("'" + printable(expression) +
         "' asks what only the kernel knows of a live packet; a filter sees its bytes and length");
  return filter;
}

BpfFilter compile_like_capture(const std::string& expression, const std::string& capture_path) {
  std::array<char, PCAP_ERRBUF_SIZE> cause{};
  const Handle handle(pcap_open_offline(capture_path.c_str(), cause.data()), pcap_close);
  if (!handle) {
    std::string_view reason = cause.data();
    if (reason.starts_with(capture_path + ": ")) reason.remove_prefix(capture_path.size() + 2);
    fail("cannot read the capture " + printable(capture_path) + ": " + printable(reason));
  }
  return compile(handle, expression);
}

Program filter_program(const BpfFilter& filter) {
  Program program = assemble("filter", filter_assembly(filter.code));
  program.module.notes["filter"] = filter.expression;
  program.module.notes["link_type"] = std::to_string(filter.link_type);
  return program;
}

}  // namespace fpcc
