#include "machine/pure_function.hpp"

#include <bit>
#include <utility>

#include "machine/translator/native_code.hpp"

namespace fpcc {

#ifdef FPCC_TRANSLATE_TO_X86

namespace {

using translator::Site;

constexpr std::uint32_t arguments = 0b111;
constexpr std::size_t max_sites = 4096;  // bounds the search for live registers

bool is_return(const Instruction& instruction) {
  return instruction.opcode == Opcode::jmp && instruction.b == return_register;
}

// A return reads the result. It need not read r7, which nothing else may touch.
std::uint32_t reads(const Instruction& instruction) {
  return is_return(instruction) ? 1 : registers_read(instruction);
}

bool is_pure(const Site& site) {
  const Form form = operation(site.instruction.opcode).form;
  if (form == Form::store || form == Form::call || form == Form::call_register ||
      site.instruction.opcode == Opcode::host)
    return false;
  const std::uint32_t touched = reads(site.instruction) | registers_written(site.instruction);
  return (form != Form::jump_register || is_return(site.instruction)) &&
         (touched >> return_register & 1) == 0;
}

// The registers that some run may read before it writes them.
std::uint32_t live_at_entry(const std::vector<Site>& sites) {
  std::vector<std::uint32_t> live(sites.size());
  for (bool has_grown = true; std::exchange(has_grown, false);)
    for (std::size_t i = sites.size(); i-- > 0;) {
      const Site& site = sites[i];
      const std::uint32_t after =
          (site.falls_through ? live[i + 1] : 0) | (site.target ? live[*site.target] : 0);
      const std::uint32_t before =
          reads(site.instruction) | (after & ~registers_written(site.instruction));
      has_grown |= std::exchange(live[i], before) != before;
    }
  return live[0];
}

}  // namespace

std::optional<PureFunction> PureFunction::translate(CodeSegment code) {
  if (code.words.empty() || code.words.size() > max_sites) return std::nullopt;
  const translator::Listing listing = translator::make_listing({&code, 1});
  if (!std::ranges::all_of(listing.sites, is_pure) ||
      (live_at_entry(listing.sites) & ~arguments) != 0)
    return std::nullopt;
  std::uint32_t used = 0b11;  // r0 and r1 arrive in registers of their own
  for (const Site& site : listing.sites)
    used |= reads(site.instruction) | registers_written(site.instruction);
  if (std::popcount(used) > translator::max_pure_registers) return std::nullopt;
  const auto pages = [&](bool is_burst) {
    return install(translate_pure_to_x86(listing, {used, is_burst}));
  };
  const std::shared_ptr<void> single = pages(false);
  if (!single) return std::nullopt;
  return PureFunction(single,
                      std::popcount(used) < translator::max_pure_registers ? pages(true) : nullptr);
}

#else

std::optional<PureFunction> PureFunction::translate(CodeSegment) { return std::nullopt; }

#endif

}  // namespace fpcc
