// Lays out a module as x86-64 code: its entry, each site in order, its jumps and its fuel tests.
#include <algorithm>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <string>

#include "machine/translator/fuel_plan.hpp"
#include "machine/translator/native_code.hpp"
#include "machine/translator/x86_writer.hpp"

namespace fpcc::translator {
namespace {

using asmjit::Label;
using x86::CondCode;
using x86::eax;
using x86::ecx;
using x86::rax;
using x86::rcx;

constexpr std::uint32_t cache_line = 64;
constexpr std::size_t typical_site_bytes = 8;
constexpr Landing no_landing{std::numeric_limits<std::int64_t>::max(), 0, 0};

CondCode condition(Opcode branch) {
  switch (branch) {
    case Opcode::beq: return CondCode::kE;
    case Opcode::bne: return CondCode::kNE;
    case Opcode::bgt: return CondCode::kA;
    case Opcode::ble: return CondCode::kBE;
    case Opcode::bgts: return CondCode::kG;
    default: return CondCode::kLE;
  }
}

bool is_call(const Site& site) {
  return site.instruction.opcode == Opcode::call || site.instruction.opcode == Opcode::callr;
}

class ModuleWriter {
 public:
  ModuleWriter(asmjit::CodeHolder& holder, const Listing& listing, PureForm pure)
      : listing_(listing),
        sites_(listing.sites),
        fuel_(plan_fuel(listing)),
        has_calls_(std::ranges::any_of(sites_, is_call)),
        out_(holder, listing, pure),
        labels_(sites_.size()),
        landings_(sites_.size(), no_landing),
        dispatch_(out_.newLabel()),
        table_(out_.newLabel()) {
    for (std::size_t index = 0; index < sites_.size(); ++index) {
      if (sites_[index].is_target) labels_[index] = out_.newLabel();
    }
  }

  std::vector<Landing> write(std::span<const Word> entries) {
    write_entry(entries);
    for (std::size_t index = 0; index < sites_.size(); ++index) {
      write_arrival(index);
      if (const std::optional<Word> value = wide_constant(index)) {
        assign(sites_[index].instruction.a, *value);
        ++index;
      } else {
        write_instruction(index);
      }
      write_continuation(index);
    }
    if (!out_.is_pure()) write_dispatch();
    out_.finish();
    out_.align(asmjit::AlignMode::kData, cache_line);
    out_.bind(table_);
    return std::move(landings_);
  }

 private:
  // A call goes through the table like any indirect jump. But the first site is usually the entry
  // point, and is then reached without a jump.
  void write_entry(std::span<const Word> entries) {
    out_.enter();
    if (!out_.is_pure()) {
      out_.mov(rax, X86Writer::pc_field());
      if (std::ranges::find(entries, sites_[0].address) == entries.end()) {
        out_.jmp(dispatch_);
        return;
      }
      out_.cmp(eax, word_immediate(sites_[0].address));
      out_.jne(dispatch_);
    }
    out_.cmp(fuel_register, fuel_[0].needed);
    out_.jl(out_.leaving());
    out_.adjust_fuel(0, fuel_[0].arrival);
  }

  void write_arrival(std::size_t index) {
    const Site& site = sites_[index];
    const SiteFuel& fuel = fuel_[index];
    if (site.inner_loop_length > 0) align_loop(site.inner_loop_length);
    if (site.is_target) out_.bind(labels_[index]);
    if (site.is_backward_target) {
      out_.sub(fuel_register, fuel.credit - fuel.arrival);
      out_.jl(out_.exit_to({site.address, fuel.credit}));
    }
    landings_[index] = {fuel.needed, fuel.credit, out_.offset()};
  }

  // A short loop slows down by a cycle a turn for each cache line that it touches.
  void align_loop(std::size_t length) {
    const std::size_t bytes = (length + 1) * typical_site_bytes;
    if (bytes > std::size_t{4} * cache_line) return;
    if (out_.offset() % cache_line + (bytes - 1) % cache_line >= cache_line) {
      out_.align(asmjit::AlignMode::kCode, cache_line);
    }
  }

  // MOV and then HIGH become one move. An indirect jump between the two finds no landing.
  [[nodiscard]] std::optional<Word> wide_constant(std::size_t index) const {
    const Instruction& low = sites_[index].instruction;
    if (low.opcode != Opcode::mov || !sites_[index].falls_through) return std::nullopt;
    const Site& next = sites_[index + 1];
    const Instruction& high = next.instruction;
    if (next.is_target || high != Instruction{Opcode::high, low.a, low.a, 0, true, high.number}) {
      return std::nullopt;
    }
    return operation(Opcode::high)
        .meaning(static_cast<Word>(low.number), static_cast<Word>(high.number))
        .value;
  }

  void write_instruction(std::size_t index) {
    const Site& site = sites_[index];
    const Instruction& instruction = site.instruction;
    const Position position{site.address, fuel_[index].credit};
    switch (operation(instruction.opcode).form) {
      case Form::compute:
        write_compute(out_, instruction, position);
        return out_.update_pointer(instruction.a);
      case Form::load: write_load(out_, instruction); return out_.update_pointer(instruction.a);
      case Form::store: return write_store(out_, instruction);
      case Form::branch: return write_branch(index);
      case Form::constant: return assign(instruction.a, instruction.number);
      case Form::address: return assign(instruction.a, site.address + instruction.number);
      case Form::call: assign(instruction.a, site.address + 1); [[fallthrough]];
      case Form::jump: return write_jump(site, position.credit - 1);
      case Form::jump_register:
      case Form::call_register: return write_indirect_jump(site, position.credit - 1);
      case Form::numbered:
      case Form::illegal: return out_.leave_at(position);
    }
  }

  void write_continuation(std::size_t index) {
    const Site& site = sites_[index];
    if (site.falls_through) {
      out_.adjust_fuel(fuel_[index].departure, fuel_[index + 1].arrival);
    } else if (continues(site.instruction)) {
      out_.leave_at({site.address + 1, fuel_[index].departure});
    }
  }

  void assign(std::uint8_t guest, std::int64_t value) {
    out_.copy(out_.home(guest), word_immediate(value));
    out_.update_pointer(guest);
  }

  void write_jump(const Site& site, std::int32_t credit) {
    if (!site.target) return out_.leave_at({site.address + site.instruction.number, credit});
    out_.adjust_fuel(credit, fuel_[*site.target].arrival);
    out_.jmp(labels_[*site.target]);
  }

  void write_branch(std::size_t index) {
    const Site& site = sites_[index];
    const Instruction& instruction = site.instruction;
    const std::int32_t credit = fuel_[index].departure;
    out_.adjust_fuel(fuel_[index].credit - 1, credit);
    if (instruction.immediate) {
      out_.compare(out_.home(instruction.a), word_immediate(instruction.b));
    } else {
      out_.compare(out_.home(instruction.a), out_.home(instruction.b));
    }
    if (site.target && (fuel_[*site.target].arrival == credit || !out_.counts_steps())) {
      out_.j(condition(instruction.opcode), labels_[*site.target]);
    } else {
      out_.j(condition(instruction.opcode),
             out_.out_of_line([this, &site, credit] { write_jump(site, credit); }));
    }
  }

  void write_indirect_jump(const Site& site, std::int32_t credit) {
    if (out_.is_pure()) return out_.return_result();
    const Instruction& instruction = site.instruction;
    out_.copy(eax, out_.home(instruction.b));
    if (instruction.opcode == Opcode::callr) assign(instruction.a, site.address + 1);
    out_.adjust_fuel(credit, 0);
    if (instruction.b == return_register && !has_calls_) {
      out_.cmp(eax, exit_address);
      out_.jne(dispatch_);
      out_.mov(X86Writer::pc_field(), exit_address);
      out_.leave();
    } else {
      // Each jump has a copy of its own, which the processor predicts apart from the others.
      write_landing(*listing_.span_at(site.address), dispatch_);
    }
  }

  // Continues at the guest address in eax, with a credit of zero. Keeps rax if it goes `elsewhere`.
  void write_landing(const Span& span, const Label& elsewhere) {
    static_assert(sizeof(Landing) == 3 * sizeof(std::uint64_t));
    const auto field = [](std::size_t offset) {
      return x86::qword_ptr(rax, rcx, 3, static_cast<std::int32_t>(offset));
    };
    out_.mov(X86Writer::pc_field(), rax);
    out_.lea(ecx, x86::ptr(rax, static_cast<std::int32_t>(-span.address)));
    out_.cmp(ecx, span.size);
    out_.jae(elsewhere);
    out_.lea(rcx, x86::ptr(rcx, rcx, 1));
    out_.lea(rax, x86::ptr(table_, static_cast<std::int32_t>(span.first_site * sizeof(Landing))));
    out_.cmp(fuel_register, field(offsetof(Landing, needed)));
    out_.jl(out_.leaving());
    out_.sub(fuel_register, field(offsetof(Landing, credit)));
    out_.jmp(field(offsetof(Landing, code)));
  }

  // Finds the span of the address in eax by binary search. exit_address lies in none.
  void write_dispatch() {
    struct Choice {
      Label label;
      std::span<const Span> spans;
    };
    std::vector<Choice> pending{{dispatch_, listing_.spans}};
    while (!pending.empty()) {
      auto [label, spans] = pending.back();
      pending.pop_back();
      out_.bind(label);
      for (; spans.size() > 1; spans = spans.first(spans.size() / 2)) {
        pending.push_back({out_.newLabel(), spans.subspan(spans.size() / 2)});
        out_.cmp(eax, word_immediate(pending.back().spans[0].address));
        out_.jae(pending.back().label);
      }
      write_landing(spans[0], out_.leaving());
    }
  }

  const Listing& listing_;
  const std::vector<Site>& sites_;
  std::vector<SiteFuel> fuel_;
  bool has_calls_;
  X86Writer out_;
  std::vector<Label> labels_;
  std::vector<Landing> landings_;
  Label dispatch_;
  Label table_;
};

// AsmJit goes on after an instruction that it cannot encode, and such code must never run.
struct FirstError : asmjit::ErrorHandler {
  void handleError(asmjit::Error, const char* text, asmjit::BaseEmitter*) override {
    if (!message) message = text;
  }
  std::optional<std::string> message;
};

NativeCode translate(const Listing& listing, std::span<const Word> entries, PureForm pure) {
  FirstError error;
  asmjit::CodeHolder holder;
  if (holder.init(asmjit::Environment::host()) != asmjit::kErrorOk) throw std::bad_alloc();
  holder.setErrorHandler(&error);
  std::vector<Landing> landings = ModuleWriter(holder, listing, pure).write(entries);
  if (error.message || holder.hasUnresolvedLinks() || holder.hasRelocEntries()) {
    throw std::logic_error("cannot translate: " + error.message.value_or("a jump has no target"));
  }
  const asmjit::CodeBuffer& buffer = holder.textSection()->buffer();
  return {{buffer.begin(), buffer.end()}, std::move(landings)};
}

}  // namespace

NativeCode translate_to_x86(const Listing& listing, std::span<const Word> entries) {
  return translate(listing, entries, {});
}

NativeCode translate_pure_to_x86(const Listing& listing, PureForm form) {
  return {translate(listing, {}, form).bytes, {}};
}

}  // namespace fpcc::translator
