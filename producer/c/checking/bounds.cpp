// Finds the object of each pointer. Its root is the value that it was made from by arithmetic. A
// phi with several roots is a root itself, and gets two more phis that carry its bounds.
#include "producer/c/checking/bounds.hpp"

#include <algorithm>

#include "producer/c/ir/control_flow.hpp"

namespace fpcc::c {
namespace {

constexpr Value no_object = none - 1;  // the root of a pointer that was made from a number

struct Extent {
  Formula low;
  Formula high;
};

class BoundsMaker {
 public:
  BoundsMaker(Module& module, Function& function)
      : module_(module),
        function_(function),
        builder_(module, function),
        flow_(function),
        points_to_(module, function),
        roots_(function.values.size(), none) {}

  void run() {
    find_roots();
    describe_tables(module_, function_, points_to_);
    for (BlockId block = 0; block < function_.block_count(); ++block)
      for (const Value value : std::vector(function_.blocks[block].code)) visit(value);
    for (BlockId block = 0; block < function_.block_count(); ++block)
      for (const Value value : function_.blocks[block].code) read_peeks(function_[value]);
    for (Instruction& each : function_.values)
      if (each.op == Op::peek) each.op = Op::removed;
    relocate_pointers(module_, function_, points_to_);
    for (Instruction& each : function_.values)
      if (each.op == Op::result) each.operands.resize(1);
    tidy(function_);
  }

 private:
  // A null pointer has no root, and may as well take that of the pointers that it is joined with.
  [[nodiscard]] Value next_root(Value value) const {
    const Instruction& instruction = function_[value];
    switch (instruction.op) {
      case Op::constant: return none;
      case Op::address:
      case Op::narrow: return value;
      case Op::offset:
      case Op::object_start: return roots_[instruction.operands[0]];
      case Op::result:
        return instruction.operands.size() > 1 ? roots_[instruction.operands[1]] : no_object;
      case Op::phi: {
        if (roots_[value] == value) return value;
        Value common = none;
        for (const Value operand : instruction.operands) {
          if (roots_[operand] == none || roots_[operand] == no_object) continue;
          if (common != none && common != roots_[operand]) return value;
          common = roots_[operand];
        }
        if (common == none) return none;
        const BlockId home = function_[common].block;
        return home != instruction.block && flow_.dominates(home, instruction.block) ? common
                                                                                     : value;
      }
      default: return points_to_.targets(value).empty() ? no_object : value;
    }
  }

  // Whenever a phi turns out to be a root, all that was derived from the old guess is found again.
  void find_roots() {
    for (bool has_new_root = true; std::exchange(has_new_root, false);) {
      for (Value value = 0; value < roots_.size(); ++value)
        roots_[value] = function_[value].floats() ? next_root(value)
                        : roots_[value] == value  ? value
                                                  : none;
      for (bool has_changed = true; !has_new_root && std::exchange(has_changed, false);) {
        for (const Block& block : function_.blocks) {
          for (const Value value : block.code) {
            const Value old = std::exchange(roots_[value], next_root(value));
            has_changed |= old != roots_[value];
            has_new_root |=
                old != value && roots_[value] == value && function_[value].op == Op::phi;
          }
        }
      }
    }
  }

  [[nodiscard]] bool has_object(Value pointer) const {
    return roots_[pointer] != none && roots_[pointer] != no_object;
  }

  Extent extent_of(const Bytes& window) {
    const Object& object = module_.objects[window.object];
    const Formula start = word(builder_.address(window.object));
    const bool is_whole_buffer =
        object.kind == Object::buffer && window.high > object.size && window.high > INT32_MAX;
    return {plus(start, number(window.low)),
            plus(start, is_whole_buffer ? object.extent : number(window.high))};
  }

  Extent extent_of(Value root) {
    const Instruction& instruction = function_[root];
    if (instruction.op == Op::narrow)
      return {exact_address(function_, root),
              plus(exact_address(function_, root), number(instruction.number))};
    if (instruction.op == Op::phi) {
      const auto [low, high] = bounds_of_phi(root);
      return {word(low), word(high)};
    }
    const std::vector<Target>& targets = points_to_.targets(root);
    return targets.size() == 1 ? extent_of(targets[0].window)
                               : Extent{word(root), number(arguments_end)};
  }

  // Builds before the instruction.
  template <typename Build>
  auto before(Value value, const Build& build) {
    builder_.block = function_[value].block;
    builder_.location = function_[value].location;
    const auto code = [&]() -> std::vector<Value>& {
      return function_.blocks[function_[value].block].code;
    };
    const std::vector<Value> rest(std::ranges::find(code(), value), code().end());
    code().resize(code().size() - rest.size());
    const auto built = build();
    code().insert(code().end(), rest.begin(), rest.end());
    return built;
  }

  // The start and the size of a pointer's object as words. A negative length is an empty buffer.
  Pair words_of(Value pointer, Value user) {
    if (!has_object(pointer)) return {builder_.constant(0), builder_.constant(0)};
    const Extent extent = extent_of(roots_[pointer]);
    const Formula bytes = normalised(minus(extent.high, extent.low));
    const bool may_be_negative =
        function_[roots_[pointer]].op != Op::phi &&
        points_to_.targets(roots_[pointer]).size() == 1 &&
        (contains(bytes, Formula::extended) || contains(bytes, Formula::minus));
    return before(user, [&] {
      Value size = compute_word(builder_, bytes);
      if (may_be_negative) {
        const Sum parts(bytes);
        const bool is_multiple =
            parts.terms.size() == 1 && parts.constant == 0 && parts.terms[0].second > 0;
        const Value count = is_multiple ? compute_word(builder_, parts.terms[0].first) : size;
        size = builder_.compute(Opcode::keep, size,
                                builder_.compute(Opcode::slts, builder_.constant(0), count));
      }
      return Pair{compute_word(builder_, normalised(extent.low)), size};
    });
  }

  Pair bounds_of_phi(Value phi) {
    if (const auto known = phi_bounds_.find(phi); known != phi_bounds_.end()) return known->second;
    const BlockId block = function_[phi].block;
    const auto add_phi = [&](const char* part) {
      return before(phi, [&] {
        return builder_.append({.op = Op::phi, .name = part + quoted(function_[phi].name)});
      });
    };
    const Pair bounds = phi_bounds_[phi] = {add_phi("the start of "), add_phi("the end of ")};
    for (std::size_t edge = 0; edge < function_[phi].operands.size(); ++edge) {
      const Value operand = function_[phi].operands[edge];
      const Value ending = function_.ending(function_.blocks[block].predecessors[edge]);
      const bool has_words = has_object(operand) && function_[roots_[operand]].op == Op::phi;
      Pair given = has_words ? bounds_of_phi(roots_[operand]) : words_of(operand, ending);
      if (!has_words)
        given.high =
            before(ending, [&] { return builder_.offset(given.low, given.high, 1, false); });
      function_[bounds.low].operands.push_back(given.low);
      function_[bounds.high].operands.push_back(given.high);
    }
    Formula is_some_object = at_most(word(bounds.high), word(bounds.low));
    for (const Target& target : points_to_.targets(phi)) {
      const Extent own = extent_of(target.window);
      is_some_object = either(is_some_object, both(at_most(own.low, word(bounds.low)),
                                                   at_most(word(bounds.high), own.high)));
    }
    const Value first_other = function_.blocks[block].code[phis_of(function_, block).size()];
    before(first_other,
           [&] { return builder_.append({.op = Op::hint, .claim = normalised(is_some_object)}); });
    return bounds;
  }

  // Empty if the access is allowed there.
  [[nodiscard]] std::string objection(const Object& object, const Demand& demand) const {
    if (demand.writes && !object.is_writable) return quoted(object.name) + ", which is read-only";
    ScopeId scope = demand.scope;
    while (scope > object.scope) scope = module_.outer_scopes[scope];
    return scope == object.scope ? "" : quoted(object.name) + ", whose lifetime has ended";
  }

  // That the bytes lie in one of the objects that the pointer may reach, and that it allows this.
  Formula permission(Instruction& access, const Formula& low, const Formula& high) {
    const Value root = roots_[access.operands[0]];
    const std::vector<Target>& targets = points_to_.targets(access.operands[0]);
    const bool is_loaded =
        function_[root].op != Op::phi && function_[root].op != Op::narrow && targets.size() > 1;
    const Formula origin = function_[root].op == Op::narrow ? low : extent_of(root).low;
    Formula allowed = never();
    std::size_t count = 0;
    for (const Target& target : targets) {
      const std::string fault =
          objection(module_.objects[target.window.object], module_.demands[access.demand]);
      if (!fault.empty()) {
        access.name = fault;
        continue;
      }
      const Extent own = extent_of(target.window);
      const Formula starts_here =
          is_loaded ? both(at_most(own.low, origin), at_most(origin, own.high)) : always();
      allowed =
          either(allowed, both(starts_here, both(at_most(own.low, low), at_most(high, own.high))));
      ++count;
    }
    if (count == 1 && targets.size() == 1 && function_[root].op != Op::phi) return always();
    return allowed;
  }

  [[nodiscard]] std::string object_name(Value pointer) const {
    const Instruction& root = function_[roots_[pointer]];
    if (root.op == Op::narrow && !root.name.empty()) return quoted(root.name);
    const std::vector<Target>& targets = points_to_.targets(pointer);
    const std::string name =
        targets.size() == 1 ? module_.objects[targets[0].window.object].name : "";
    return name.empty() ? "its object" : quoted(name);
  }

  // `assigns` says nothing of the function's own variables.
  void make_assignment(Instruction& access) {
    const auto is_own = [&](const Target& target) {
      return module_.objects[target.window.object].kind == Object::local;
    };
    if (module_.demands[access.demand].is_void() ||
        std::ranges::all_of(points_to_.targets(access.operands[0]), is_own))
      access.claim = always();
    access.op = Op::require;
    access.operands.clear();
  }

  void make_explicit(Instruction& access) {
    const Value pointer = access.operands[0];
    const Demand& demand = module_.demands[access.demand];
    if (demand.kind == Demand::assignment) return make_assignment(access);
    const Formula bytes = access.claim;
    const Formula low = exact_address(function_, pointer);
    const Formula high = plus(low, bytes);
    Formula inside = never();
    if (has_object(pointer)) {
      access.name = object_name(pointer);
      const Value root = roots_[pointer];
      const Extent extent = extent_of(root);
      const bool is_known = function_[root].op == Op::narrow || function_[root].op == Op::phi ||
                            points_to_.targets(root).size() == 1;
      if (is_known) inside = both(at_most(extent.low, low), at_most(high, extent.high));
      inside = both(is_known ? inside : always(), permission(access, low, high));
    } else {
      access.name = roots_[pointer] == none ? "an object: the pointer is null or was never set"
                                            : "an object: the pointer's origin is not known";
    }
    access.op = Op::require;
    access.claim = normalised(either(at_most(bytes, number(0)), inside));
    // Even an empty buffer must start in a place where buffers can be.
    if (demand.receiver && has_object(pointer) && function_[pointer].op != Op::object_start)
      access.claim = both(normalised(both(at_most(extent_of(roots_[pointer]).low, low),
                                          at_most(low, number(arguments_end)))),
                          access.claim);
    access.operands.clear();
  }

  void visit(Value value) {
    Instruction& instruction = function_[value];
    if (instruction.op == Op::access) return make_explicit(instruction);
    if (instruction.op != Op::object_start && instruction.op != Op::object_size) return;
    const Value pointer = instruction.operands[0];
    const Pair words = has_object(pointer)
                           ? words_of(pointer, value)
                           : Pair{builder_.address(anchor_object), builder_.constant(0)};
    pending_.emplace_back(value, instruction.op == Op::object_start ? words.low : words.high);
  }

  void read_peeks(Instruction& instruction) {
    for (const auto& [old, with] : std::exchange(pending_, {})) replace(function_, old, with);
    if (!instruction.has_claim()) return;
    const std::function<Formula(Value)> read = [&](Value value) {
      const Instruction& peek = function_[value];
      return peek.op == Op::peek
                 ? Formula{Formula::element,
                           peek.width,
                           {substituted(exact_address(function_, peek.operands[0]), read)}}
                 : word(value);
    };
    instruction.claim = substituted(instruction.claim, read);
  }

  Module& module_;
  Function& function_;
  Builder builder_;
  ControlFlow flow_;
  PointsTo points_to_;
  std::vector<Value> roots_;
  std::map<Value, Pair> phi_bounds_;
  std::vector<std::pair<Value, Value>> pending_;  // replacements, once no root is needed any more
};

}  // namespace

void make_bounds_explicit(Module& module, Function& function) {
  BoundsMaker(module, function).run();
}

}  // namespace fpcc::c
