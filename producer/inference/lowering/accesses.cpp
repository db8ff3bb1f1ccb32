// Lowers memory accesses, on the assumption that each stays in the region that its pointer is from.
#include "producer/inference/lowering/accesses.hpp"

#include "producer/inference/formulas.hpp"
#include "producer/inference/lowering/contracts.hpp"

namespace fpcc::inference {
namespace {

constexpr std::size_t max_cells = 128;

bool reads_memory(const Formula& formula) {
  return formula.kind == Formula::element || std::ranges::any_of(formula.operands, reads_memory);
}

}  // namespace

Accesses::Accesses(const Program& program, const Entry& entry, Lowered& lowered)
    : signature_(entry.signature),
      lowered_(lowered),
      buffers_may_be_data_(is_called(program, entry)),
      stored_values_matter_(has_types(signature_) || reads_memory(signature_.postcondition)) {
  lowered.routine.areas.resize(2);
  std::vector<std::uint8_t>& table = lowered.routine.tables.emplace_back();
  for (const Segment& segment : program.module.segments) {
    const Number start = 4 * (Number{segment.base} - program.module.segments.front().base);
    const Interval bytes{start, start + 4 * Number{segment.size} - 1};
    object_starts_.insert({bytes.low, bytes.high + 1});
    if (segment.region == Region::data) data_ = bytes;
    if (segment.region != Region::constants) continue;
    constants_ = bytes;
    for (const Word word : segment.words)
      for (int shift = 0; shift < 32; shift += 8)
        table.push_back(static_cast<std::uint8_t>(word >> shift));
  }
  for (const auto& label : program.labels) object_starts_.insert(4 * Number{label.second});
}

Linear Accesses::start_of(Area area) {
  return area == stack_area ? Linear::of(entry_variable(stack_register))
                            : Linear::of(base_variable, 4);
}

std::optional<Accesses::Place> Accesses::place_of(const Pointer& address) const {
  if (address.anchor == Pointer::stack) return Place(stack_area, address.offset);
  if (address.anchor == Pointer::image_bytes && data_.contains(address.offset))
    return Place(data_area, address.offset);
  return std::nullopt;
}

void Accesses::add_cell(const Pointer& loaded_word) {
  const auto place = place_of(loaded_word);
  if (!place || cells_.size() == max_cells || cells_.contains(*place)) return;
  const auto [area, offset] = *place;
  const Variable variable = lowered_.routine.variable_count++;
  cells_[*place] = variable;
  lowered_.routine.areas[area].push_back({variable, offset});
  const Formula start = area == stack_area
                            ? reading_formula(stack_register)
                            : binary(Formula::times, number_formula(4), reading_formula(base_slot));
  const Formula address = offset < 0 ? binary(Formula::minus, start, number_formula(-offset))
                                     : binary(Formula::plus, start, number_formula(offset));
  lowered_.meanings[variable] = {Formula::element, 4, {address}};
}

std::optional<Variable> Accesses::stack_cell(Number offset) const {
  const auto cell = cells_.find({stack_area, offset});
  return cell == cells_.end() ? std::nullopt : std::optional(cell->second);
}

void Accesses::need(const Pointer& pointer, const Linear& first, const Linear& end,
                    Statements& out) const {
  const auto need_between = [&](const Linear& low, const Linear& high) {
    out.emplace_back(Need{low - first});
    out.emplace_back(Need{end - high});
  };
  for (const Linear::Term& term : first.terms()) out.emplace_back(Observe{term.unknown});
  for (const auto& [reg, buffer_end] : buffer_ends_) {
    if (!may_reach(pointer, Origins{1} << reg)) continue;
    need_between(Linear::of(entry_variable(reg)), buffer_end.value_or(end));
    if (buffer_end) continue;
    for (const Parameter& parameter : signature_.parameters)
      out.emplace_back(Observe{entry_variable(parameter.reg)});
  }
  if ((pointer.origins & from_heap) != 0)
    out.emplace_back(Need{Linear::of(entry_variable(allocation_register), 4) - first});
  const bool roams = pointer.anchor == Pointer::unknown && !pointer.objects.is_empty();
  if ((pointer.origins & from_stack) != 0) {
    const Linear top = start_of(stack_area);
    need_between(Number{stack_floor}, top);
    if (pointer.anchor == Pointer::unknown) out.emplace_back(Need{top - signature_.stack - first});
    const auto above = cells_.upper_bound({stack_area, pointer.objects.high + 3});
    if (roams && above != cells_.end() && above->first.first == stack_area)
      need_between(top + pointer.objects.low, top + above->first.second);
  }
  if ((pointer.origins & from_image) != 0) {
    out.emplace_back(Observe{base_variable});
    const auto next = object_starts_.upper_bound(pointer.objects.high);
    if (roams && next != object_starts_.end())
      need_between(start_of(data_area) + pointer.objects.low, start_of(data_area) + *next);
  }
}

void Accesses::clobber(const Pointer& pointer, const Linear& first, const Linear& end,
                       Statements& out) const {
  out.emplace_back(Choose{memory_variable, unsigned_words});
  if (may_reach(pointer, from_stack))
    out.emplace_back(Clobber{stack_area, first - start_of(stack_area), end - start_of(stack_area)});
  if (may_reach(pointer, buffers_may_be_data_ ? from_image | from_buffers : from_image))
    out.emplace_back(Clobber{data_area, first - start_of(data_area), end - start_of(data_area)});
}

void Accesses::clobber_for_call(Statements& out) {
  out.emplace_back(Choose{memory_variable, unsigned_words});
  const Linear frame = Linear::of(current_variable(stack_register)) - start_of(stack_area);
  out.emplace_back(Clobber{stack_area, -word_modulus, frame});
  out.emplace_back(Clobber{data_area, 0, word_modulus});
}

bool Accesses::is_in_constants(const Pointer& pointer) const {
  if (pointer.anchor == Pointer::image_bytes) return constants_.contains(pointer.offset);
  return pointer.origins == from_image && !pointer.objects.is_empty() &&
         constants_.contains(pointer.objects);
}

void Accesses::lower(const Instruction& access, const Pointer& pointer, Statements& out) const {
  const Operation& row = operation(access.opcode);
  const Linear index =
      access.immediate ? Linear(access.number) : Linear::of(current_variable(access.c), row.scale);
  const Linear first = row.unit * (Linear::of(current_variable(access.b)) + index);
  const Linear end = first + row.width;
  need(pointer, first, end, out);
  const Variable data = current_variable(access.a);
  const auto place = place_of(pointer);
  const auto cell = place && row.width == 4 ? cells_.find(*place) : cells_.end();
  if (row.form == Form::load) {
    if (cell != cells_.end())
      out.emplace_back(Copy{data, Operand::of(cell->second)});
    else if (is_in_constants(pointer))
      out.emplace_back(
          Lookup{data, 0, first - start_of(data_area) - constants_.low, row.width, row.is_signed});
    else
      out.emplace_back(Choose{data, scalar_range(row.width, row.is_signed)});
    return;
  }
  if (!place) {
    if (stored_values_matter_) out.emplace_back(Observe{data});
    return clobber(pointer, first, end, out);
  }
  out.emplace_back(Choose{memory_variable, unsigned_words});
  const auto last = cells_.lower_bound({place->first, place->second + row.width});
  for (auto hit = cells_.lower_bound({place->first, place->second - 3}); hit != last; ++hit) {
    if (hit == cell)
      out.emplace_back(Copy{hit->second, Operand::of(data)});
    else
      out.emplace_back(Choose{hit->second, unsigned_words});
  }
}

}  // namespace fpcc::inference
