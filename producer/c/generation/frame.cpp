// Lays out a frame. Objects whose scopes are apart share their bytes.
#include "producer/c/generation/frame.hpp"

#include "producer/c/generation/emitter.hpp"

namespace fpcc::c {
namespace {

constexpr Word max_slot_bytes = 0x7000;
constexpr std::uint64_t max_frame_bytes = 1 << 27;

}  // namespace

Frame::Frame(const Module& owner, const Function& framed, const std::vector<Home>& allocated)
    : module(owner), function(framed), homes(allocated) {
  Home end = register_count;
  for (const Home home : homes)
    if (home != none) end = std::max(end, home + 1);
  std::map<ScopeId, std::vector<ObjectId>> locals;
  for (const Block& block : function.blocks) {
    for (const Value value : block.code) {
      if (function[value].op == Op::call && link == none) link = end++;
      for_each_use(function[value], [&](Value use) {
        const std::optional<Pointer> known = known_pointer(function, use);
        if (known && module.objects[known->object].kind == Object::local &&
            objects.emplace(known->object, 0).second)
          locals[module.objects[known->object].scope].push_back(known->object);
      });
    }
  }
  slots = end - register_count;
  size = 4 * slots;
  if (size > max_slot_bytes)
    module.sources->fail(function.location,
                         quoted(function.signature.name) + " has too many values in use at once");
  std::map<ScopeId, std::uint64_t> ends{{0, size}};
  for (const auto& [scope, members] : locals) {
    ScopeId outer = scope;
    while (!ends.contains(outer)) outer = module.outer_scopes[outer];
    std::uint64_t& next = ends[scope] = ends[outer];
    for (const ObjectId object : members) {
      objects[object] = static_cast<Word>(next);
      next += (std::uint64_t{module.objects[object].size} + 3) / 4 * 4;
      if (next > max_frame_bytes)
        module.sources->fail(function.location,
                             quoted(function.signature.name) + " needs more than 128 MiB of stack");
    }
    size = std::max(size, static_cast<Word>(next));
  }
}

Formula Frame::describe_home(Home home) const {
  if (home < register_count) return word(current_slots + home);
  return {Formula::element,
          4,
          {minus(word(stack_register), number(std::int64_t{size} - offset_of(home)))}};
}

Formula Frame::describe(Value value) const {
  const Instruction& instruction = function[value];
  const std::vector<Parameter>& parameters = function.signature.parameters;
  if (!instruction.floats()) return describe_home(homes[value]);
  if (instruction.op == Op::constant) return number(instruction.number);
  const std::optional<Pointer> known = known_pointer(function, value);
  if (!known) return word(parameters[static_cast<std::size_t>(instruction.number)].reg);
  const Object& object = module.objects[known->object];
  if (object.kind == Object::buffer)
    return plus(word(parameters[object.parameter].reg), number(known->offset));
  if (object.is_static())
    return plus(word(constants_slot), number(object.position + known->offset));
  return plus(word(stack_register), number(objects.at(known->object) + known->offset - size));
}

}  // namespace fpcc::c
