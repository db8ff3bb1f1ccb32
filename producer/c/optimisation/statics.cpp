// What the whole module does with its objects: which are written, and where the static ones lie.
#include <algorithm>

#include "producer/c/optimisation/passes.hpp"
#include "producer/c/optimisation/points_to.hpp"

namespace fpcc::c {
namespace {

constexpr std::uint64_t max_static_bytes = std::uint64_t{3} << 26;

// A procedure's buffer is writable only if it writes there, so that it can be given constants.
bool mark_written(Module& module, Function& function, const PointsTo& points_to) {
  bool has_changed = false;
  const auto mark = [&](Value pointer) {
    for (const Target& target : points_to.targets(pointer)) {
      Object& object = module.objects[target.window.object];
      if (object.kind == Object::data)
        has_changed |= function.written_statics.insert(target.window.object).second;
      if (object.is_const || std::exchange(object.is_writable, true)) continue;
      if (object.kind == Object::buffer)
        function.signature.parameters[object.parameter].is_writable = true;
      has_changed = true;
    }
  };
  for (const Block& block : function.blocks) {
    for (const Value value : block.code) {
      const Instruction& access = function[value];
      if (access.op == Op::store) mark(access.operands[0]);
      if (access.op == Op::call)
        for (const ObjectId object :
             module.functions[static_cast<std::size_t>(access.number)].written_statics)
          has_changed |= function.written_statics.insert(object).second;
      if (access.op != Op::access) continue;
      Demand& demand = module.demands[access.demand];
      if (demand.writer)
        demand.writes = module.functions[*demand.writer].written_statics.contains(
            function[access.operands[0]].object);
      if (demand.receiver)
        demand.writes = module.functions[demand.receiver->first]
                            .signature.parameters[demand.receiver->second]
                            .is_writable;

      if (demand.writes) mark(access.operands[0]);
    }
  }
  return has_changed;
}

// A gap after each object keeps a pointer just past its end out of the next one.
Word lay_out(Module& module, Object::Kind kind, Word start) {
  std::uint64_t end = start;
  for (Object& object : module.objects) {
    if (object.kind != kind) continue;
    object.position = static_cast<Word>(end);
    end += (std::uint64_t{object.size} + 7) / 4 * 4;
    if (end > max_static_bytes)
      module.sources->fail({}, "the static variables need more than 192 MiB");
  }
  return static_cast<Word>(end - start);
}

bool has_aliased_borrow(const Module& module, const Function& function, const PointsTo& points_to,
                        const Instruction& call, const std::vector<Value>& borrows) {
  std::vector<Bytes> others = points_to.read_by(call);
  for (const Value borrow : borrows) {
    const std::vector<Bytes> lent = points_to.reached(
        function[borrow].operands[0], static_cast<Word>(function[borrow].claim.value));
    for (const Bytes& bytes : lent)
      if (points_to.may_overlap(others, bytes) || module.objects[bytes.object].kind == Object::data)
        return true;
    std::ranges::copy(lent, std::back_inserter(others));
  }
  return false;
}

}  // namespace

void place_statics(Module& module) {
  std::deque<PointsTo> analyses;
  for (const Function& function : module.functions) analyses.emplace_back(module, function);
  for (bool has_changed = true; std::exchange(has_changed, false);)
    for (std::size_t i = 0; i < analyses.size(); ++i)
      has_changed |= mark_written(module, module.functions[i], analyses[i]);
  for (Object& object : module.objects)
    if (object.kind == Object::data && !object.is_writable) object.kind = Object::constant;
  if (std::ranges::count_if(module.objects, &Object::is_static) == 1) return;
  module.constants_size = lay_out(module, Object::constant, 0);
  module.data_size = lay_out(module, Object::data, module.constants_size);
}

std::optional<std::string> find_aliased_borrow(const Module& module) {
  for (const Function& function : module.functions) {
    const PointsTo points_to(module, function);
    for (const Block& block : function.blocks) {
      std::vector<Value> borrows;
      for (const Value value : block.code) {
        const Instruction& instruction = function[value];
        if (instruction.op == Op::access &&
            module.demands[instruction.demand].kind == Demand::borrow)
          borrows.push_back(value);
        if (instruction.op == Op::call &&
            has_aliased_borrow(module, function, points_to, instruction,
                               std::exchange(borrows, {})))
          return module.callee_of(instruction).name;
      }
    }
  }
  return std::nullopt;
}

}  // namespace fpcc::c
