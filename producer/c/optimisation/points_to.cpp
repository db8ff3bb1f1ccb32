// A points-to analysis that ignores the order of stores, and tells the members of an object apart.
#include "producer/c/optimisation/points_to.hpp"

#include <algorithm>
#include <numeric>

namespace fpcc::c {
namespace {

constexpr std::int64_t unbounded = std::int64_t{1} << 31;

bool absorb(std::vector<Target>& into, const std::vector<Target>& more) {
  bool has_grown = false;
  for (const Target& target : more) {
    const auto known = std::ranges::find(into, target.window, &Target::window);
    if (known == into.end()) {
      into.push_back(target);
      has_grown = true;
    } else {
      const std::int64_t stride =
          std::gcd(std::gcd(known->stride, target.stride), known->at - target.at);
      has_grown |= std::exchange(known->stride, stride) != stride;
    }
  }
  return has_grown;
}

// Whatever comes back from memory or from a call may have been moved by code that is not seen here.
std::vector<Target> moved(std::vector<Target> targets) {
  for (Target& target : targets) target.stride = 1;
  return targets;
}

}  // namespace

PointsTo::PointsTo(const Module& module, const Function& function)
    : module_(module), function_(function), targets_(function.values.size()) {
  for (Value value = 0; value < function.value_count(); ++value)
    if (function[value].floats()) visit(value);
  for (bool has_grown = true; std::exchange(has_grown, false);)
    for (const Block& block : function.blocks)
      for (const Value value : block.code) has_grown |= visit(value);
}

Bytes PointsTo::whole(ObjectId object) const {
  const Object& named = module_.objects[object];
  return {object, 0, named.kind == Object::buffer && named.size == 0 ? unbounded : named.size};
}

std::vector<Target> PointsTo::loaded(const Instruction& load) const {
  std::vector<Target> found;
  for (const Bytes& cell : reached(load.operands[0], load.width)) {
    for (const Content& content : contents_)
      if (may_overlap(content.cell, cell)) absorb(found, content.targets);
    for (const auto& [offset, pointer] : module_.objects[cell.object].pointers)
      if (cell.low <= offset && offset < cell.high) absorb(found, {{whole(pointer.object)}});
  }
  return moved(std::move(found));
}

std::vector<Target> PointsTo::derived(const Instruction& instruction) const {
  std::vector<Target> found;
  switch (instruction.op) {
    case Op::address: return {{whole(instruction.object)}};
    case Op::parameter:
      return instruction.object == none ? found : moved({{whole(instruction.object)}});
    case Op::object_start: return moved(targets_[instruction.operands[0]]);
    case Op::result:
      return instruction.operands.size() < 2 ? found : moved(targets_[instruction.operands[1]]);
    case Op::load: return instruction.is_pointer ? loaded(instruction) : found;
    case Op::peek: return instruction.width == 4 ? loaded(instruction) : found;
    case Op::phi:
      for (const Value operand : instruction.operands) absorb(found, targets_[operand]);
      return found;
    case Op::offset:
      found = targets_[instruction.operands[0]];
      for (Target& target : found) {
        if (const std::optional<Word> index = function_.constant_of(instruction.operands[1]))
          target.at += instruction.number * inference::as_signed(*index);
        else
          target.stride = std::gcd(target.stride, instruction.number);
      }
      return found;
    case Op::narrow:
      found = targets_[instruction.operands[0]];
      for (auto& [window, at, stride] : found)
        if (stride == 0 && window.low <= at && at + instruction.number <= window.high)
          window = {window.object, at, at + instruction.number};
      return found;
    default: return found;
  }
}

bool PointsTo::visit(Value value) {
  const Instruction& instruction = function_[value];
  if (instruction.op != Op::store) return absorb(targets_[value], derived(instruction));
  if (!instruction.is_pointer) return false;
  bool has_grown = false;
  for (const Bytes& cell : reached(instruction.operands[0], instruction.width)) {
    auto known = std::ranges::find(contents_, cell, &Content::cell);
    if (known == contents_.end()) known = contents_.insert(known, {cell, {}});
    has_grown |= absorb(known->targets, targets_[instruction.operands[1]]);
  }
  return has_grown;
}

std::vector<Bytes> PointsTo::reached(Value pointer, Word width) const {
  std::vector<Bytes> found;
  for (const auto& [window, at, stride] : targets_[pointer])
    found.push_back(stride == 0 && width > 0 ? Bytes{window.object, at, at + width} : window);
  return found;
}

std::vector<Bytes> PointsTo::passed(const Instruction& call, bool only_writable) const {
  std::vector<Bytes> found;
  const std::vector<Parameter>& parameters = module_.callee_of(call).parameters;
  for (std::size_t i = 0; i < parameters.size(); ++i)
    if (parameters[i].kind == Parameter::buffer && (parameters[i].is_writable || !only_writable))
      std::ranges::copy(reached(call.operands[i], 0), std::back_inserter(found));
  for (ObjectId object = 0; call.op == Op::call && object < module_.objects.size(); ++object)
    if (module_.objects[object].kind == Object::data) found.push_back(whole(object));
  return found;
}

std::vector<Bytes> PointsTo::read_by(const Instruction& instruction) const {
  if (instruction.op == Op::load || instruction.op == Op::peek)
    return reached(instruction.operands[0], instruction.width);
  return instruction.op == Op::call || instruction.op == Op::host ? passed(instruction, false)
                                                                  : std::vector<Bytes>();
}

std::vector<Bytes> PointsTo::written_by(const Instruction& instruction) const {
  if (instruction.op == Op::store) return reached(instruction.operands[0], instruction.width);
  return instruction.op == Op::call || instruction.op == Op::host ? passed(instruction, true)
                                                                  : std::vector<Bytes>();
}

// A host passes no writable buffer that overlaps anything. Another function may.
bool PointsTo::may_overlap(const Bytes& a, const Bytes& b) const {
  if (a.object == b.object) return a.low < b.high && b.low < a.high;
  const auto [first, second] =
      std::minmax(module_.objects[a.object].kind, module_.objects[b.object].kind);
  return function_.is_called && second == Object::buffer && first >= Object::data;
}

bool PointsTo::may_overlap(const std::vector<Bytes>& some, const Bytes& other) const {
  return std::ranges::any_of(some, [&](const Bytes& each) { return may_overlap(each, other); });
}

}  // namespace fpcc::c
