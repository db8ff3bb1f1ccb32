// Decodes a module and finds its loops, which are the ranges that backward branches span.
#include "machine/translator/listing.hpp"

#include <algorithm>

namespace fpcc::translator {
namespace {

void append(Listing& listing, const CodeSegment& segment) {
  if (segment.words.empty()) return;
  if (listing.sites.empty() || listing.sites.back().address + 1 != segment.base) {
    listing.spans.push_back({segment.base, listing.sites.size(), 0});
  }
  listing.spans.back().size += segment.words.size();
  std::int64_t address = segment.base;
  for (const Word word : segment.words) {
    Site& site = listing.sites.emplace_back();
    site.address = address++;
    site.instruction = decode(word);
  }
}

void link(Listing& listing) {
  for (Site& site : listing.sites) {
    site.falls_through = continues(site.instruction) && listing.site_at(site.address + 1);
    const std::optional<std::int64_t> address = relative_target(site.instruction, site.address);
    if (!address || site.instruction.opcode == Opcode::adr) continue;
    site.target = listing.site_at(*address);
    if (!site.target) continue;
    Site& target = listing.sites[*site.target];
    target.is_target = true;
    if (target.address <= site.address) target.is_backward_target = true;
  }
}

void find_loops(std::vector<Site>& sites) {
  std::vector<std::size_t> length(sites.size());
  for (std::size_t index = 0; index < sites.size(); ++index) {
    const Site& site = sites[index];
    if (site.target && *site.target <= index && site.instruction.opcode != Opcode::call) {
      length[*site.target] = index + 1 - *site.target;
    }
  }

  std::vector<unsigned> loops_ending(sites.size());
  unsigned depth = 0;
  std::size_t last_head = 0;
  for (std::size_t index = 0; index < sites.size(); ++index) {
    if (length[index] > 0) {
      if (index < last_head + length[last_head]) sites[last_head].inner_loop_length = 0;
      sites[index].inner_loop_length = length[index];
      last_head = index;
      ++loops_ending[index + length[index] - 1];
      ++depth;
    }
    sites[index].loop_depth = depth;
    depth -= loops_ending[index];
  }
}

}  // namespace

const Span* Listing::span_at(std::int64_t address) const {
  const auto after = std::ranges::upper_bound(spans, address, {}, &Span::address);
  if (after == spans.begin()) return nullptr;
  const Span& span = *(after - 1);
  return static_cast<std::size_t>(address - span.address) < span.size ? &span : nullptr;
}

std::optional<std::size_t> Listing::site_at(std::int64_t address) const {
  const Span* span = span_at(address);
  if (span == nullptr) return std::nullopt;
  return span->first_site + static_cast<std::size_t>(address - span->address);
}

bool continues(const Instruction& instruction) {
  switch (operation(instruction.opcode).form) {
    case Form::compute:
    case Form::load:
    case Form::store:
    case Form::branch:
    case Form::constant:
    case Form::address: return true;
    default: return false;
  }
}

Listing make_listing(std::span<const CodeSegment> segments) {
  std::vector<CodeSegment> ordered(segments.begin(), segments.end());
  std::ranges::sort(ordered, {}, &CodeSegment::base);
  Listing listing;
  for (const CodeSegment& segment : ordered) append(listing, segment);
  link(listing);
  find_loops(listing.sites);
  return listing;
}

}  // namespace fpcc::translator
