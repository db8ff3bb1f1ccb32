// Builds the graph of a source-level proof. It states of each operator what the machine-level proof
// will know of it, so that what is proved here can be proved there.
#include <algorithm>

#include "producer/c/checking/candidates.hpp"
#include "producer/c/checking/proof.hpp"
#include "producer/c/optimisation/points_to.hpp"
#include "producer/obligations/tables.hpp"
#include "producer/solver/operator_facts.hpp"

namespace fpcc::c {

using logic::add;
using logic::conjunction;
using logic::disjunction;
using logic::eq;
using logic::le;
using logic::Term;
using obligations::MemoryStep;
using obligations::Point;
using obligations::Tier;

namespace {

Term literal(std::int64_t n) { return obligations::number(n); }
Term unchecked() { return logic::fresh_variable("known"); }

Term within(Term word, Interval range) {
  if (range.low >= 0)
    return conjunction(le(literal(range.low), word), le(word, literal(range.high)));
  Term is_word = within(word, inference::unsigned_words);
  if (range == inference::signed_words) return is_word;
  return conjunction(is_word, disjunction(le(word, literal(range.high)),
                                          le(literal(range.low + inference::word_modulus), word)));
}

bool writes_memory(const Instruction& instruction) {
  return instruction.op == Op::store || instruction.op == Op::call || instruction.op == Op::host;
}

}  // namespace

SourceProof::SourceProof(Module& module, Function& function, const lemmas::Lemmas& lemmas)
    : module_(module),
      function_(function),
      lemmas_(lemmas),
      flow_(function),
      guesses_(guess_invariants(module, function, flow_)),
      terms_(function.values.size()),
      anchor_(logic::mul(literal(4), graph_.integer_variable(graph_.root(), "constants"))),
      first_memory_(graph_.other_variable(graph_.root(), "memory")),
      ends_(function.blocks.size()) {
  graph_.lemmas = lemmas.known();
  assume(graph_.root(),
         within(anchor_, {image_start, static_cast<std::int64_t>(arguments_start) -
                                           module.constants_size - module.data_size}));
  // A join can keep only the buffers that are known by then.
  for (Value value = 0; function.is_specified && value < function.value_count(); ++value)
    if (function[value].op == Op::address &&
        module.objects[function[value].object].kind == Object::buffer)
      term(value);
  for (BlockId block = 0; block < function.block_count(); ++block) {
    State state = enter(block);
    for (const Value value : function.blocks[block].code) visit(value, state);
    ends_[block] = state;
    for (const BlockId next : function.blocks[block].successors)
      if (next <= block) add_edge(block, next);
  }
  separate_objects();
}

std::vector<obligations::Fact*> SourceProof::assume(Point* point, Term claim, Tier tier,
                                                    Term defines) {
  const auto count = static_cast<std::ptrdiff_t>(point->facts.size());
  graph_.define(point, defines, unchecked(), claim, tier);
  return {point->facts.begin() + count, point->facts.end()};
}

Term SourceProof::new_value(Value value, Point* point) {
  return terms_[value] =
             graph_.integer_variable(point, function_[value].name + '%' + std::to_string(value));
}

Term SourceProof::new_address(Value value) {
  const ObjectId id = function_[value].object;
  const Object& object = module_.objects[id];
  Term start =
      object.is_static() ? add(anchor_, literal(object.position)) : new_value(value, graph_.root());
  terms_[value] = start;
  Term size = literal(object.size);
  if (object.kind == Object::local)
    assume(graph_.root(),
           within(start, {stack_floor, static_cast<std::int64_t>(image_start) - object.size}));
  if (object.kind == Object::buffer) {
    assume(graph_.root(),
           within(start, function_.is_called ? Interval{stack_floor, arguments_end}
                                             : Interval{arguments_start, arguments_end}));
    for_each_slot(object.extent, [&](Value use) {
      if (terms_[use] == nullptr && !function_[use].floats()) new_value(use, graph_.root());
    });
    size = meaning(object.extent);
    assume(graph_.root(),
           conjunction(le(add(start, size), literal(arguments_end)), le(size, literal(INT32_MAX))));
  }
  objects_.push_back({id, {start, add(start, size)}});
  return start;
}

Term SourceProof::term(Value value) {
  if (terms_[value] != nullptr) return terms_[value];
  const Instruction& instruction = function_[value];
  switch (instruction.op) {
    case Op::constant: return literal(instruction.number);
    case Op::address: return new_address(value);
    case Op::parameter:
      assume(graph_.root(), within(new_value(value, graph_.root()), instruction.range));
      return terms_[value];
    default: return terms_[value] = meaning(exact_address(function_, value));
  }
}

Term SourceProof::meaning(const Formula& formula) { return meaning_in(formula, {}); }

Term SourceProof::meaning_in(const Formula& formula, const State& state, Term on_entering) {
  const auto slots = [&](std::int64_t slot) {
    if (slot < first_mark) return term(static_cast<Value>(slot));
    return state.marks.contains(slot) ? state.marks.at(slot) : state.memory;
  };
  return obligations::meaning(formula, slots, state.memory, first_memory_, on_entering);
}

void SourceProof::check_marks(const Formula& claim, const State& state, Location where) const {
  if (claim.kind == Formula::earlier && claim.value >= first_mark &&
      !state.marks.contains(claim.value))
    module_.sources->fail(where, "this reads memory at a label that some way here does not pass");
  for (const Formula& part : claim.operands) check_marks(part, state, where);
}

// Only an object that is written and one that is read need to be told apart.
void SourceProof::separate_objects() {
  const PointsTo points_to(module_, function_);
  std::set<ObjectId> read;
  std::set<ObjectId> written;
  for (const Block& block : function_.blocks) {
    for (const Value value : block.code) {
      for (const Bytes& bytes : points_to.read_by(function_[value])) read.insert(bytes.object);
      for (const Bytes& bytes : points_to.written_by(function_[value]))
        written.insert(bytes.object);
    }
  }
  for (const auto& [first, a] : objects_) {
    for (const auto& [second, b] : objects_) {
      const Object::Kind kind = module_.objects[first].kind;
      const bool is_pair =
          written.contains(first) && (first < second || !written.contains(second)) &&
          (read.contains(first) || read.contains(second) || kind == Object::buffer);
      const bool may_alias =
          function_.is_called && points_to.may_overlap(Bytes{first, 0, 1}, Bytes{second, 0, 1});
      const bool is_needed =
          kind == Object::local
              ? module_.objects[second].kind != Object::data &&
                    module_.objects[second].kind != Object::constant
              : kind == Object::buffer && module_.objects[second].kind == Object::buffer;
      if (is_pair && is_needed && !may_alias)
        assume(graph_.root(), disjunction(le(a.high, b.low), le(b.high, a.low)), Tier::memory);
    }
  }
}

bool SourceProof::changes_memory(BlockId join) const {
  if (!flow_.is_loop_head(join))
    return std::ranges::any_of(function_.blocks[join].predecessors, [&](BlockId from) {
      return ends_[from].memory != ends_[flow_.dominator(join)].memory;
    });
  for (BlockId block = join; block < function_.block_count(); ++block)
    if (flow_.is_in_loop(block, join) &&
        std::ranges::any_of(function_.blocks[block].code,
                            [&](Value value) { return writes_memory(function_[value]); }))
      return true;
  return false;
}

void SourceProof::add_edge(BlockId from, BlockId to) {
  const auto [cut, memory] = cuts_.at(to);
  obligations::Edge edge{ends_[from].point, to <= from};
  for (const Value phi : phis_of(function_, to))
    edge.values[terms_[phi]] = term(function_[phi].operands[edge_index(function_, from, to)]);
  if (memory != nullptr) edge.values[memory] = ends_[from].memory;
  cut->edges.push_back(std::move(edge));
}

void SourceProof::propose(BlockId block, const State& state) {
  obligations::Cut* cut = cuts_.at(block).first;
  const auto offer = [&](const Formula& whole, Value given, bool is_pinned = false) {
    for (const Formula& claim : conjuncts(whole)) {
      bool is_known = true;
      for_each_slot(claim, [&](Value use) {
        const Instruction& used = function_[use];
        is_known &=
            flow_.dominates(used.block, block) && (used.block != block || used.op == Op::phi);
      });
      if (!is_known) continue;
      obligations::Fact* fact = graph_.propose(
          cut, meaning_in(claim, state, graph_.memory_before_loop(state.memory, state.point)));
      if (given != none) fact->given = SourceLine{};
      if (std::ranges::count(candidates_, fact, &Candidate::fact) == 0)
        candidates_.push_back({block, claim, fact, given, is_pinned});
    }
  };
  for (const Value value : function_.blocks[block].code)
    if (const Instruction& each = function_[value];
        each.op == Op::require && module_.demands[each.demand].kind == Demand::invariant)
      offer(each.claim, value);
  for (const Formula& guess : guesses_[block]) offer(guess, none);
  for (const Value value : function_.blocks[block].code)
    if (function_[value].op == Op::hint && function_[value].role == Instruction::fact)
      offer(function_[value].claim, none, function_[value].is_pinned);
  // What a loop needs on the way in may have to hold at the join before it.
  const std::vector<BlockId>& exits = function_.blocks[block].successors;
  if (!function_.is_specified || exits.size() != 1 || exits[0] <= block ||
      !flow_.is_loop_head(exits[0]))
    return;
  const auto on_the_way_in = [&](Value use) {
    const bool is_own = function_[use].op == Op::phi && function_[use].block == exits[0];
    return word(is_own ? function_[use].operands[edge_index(function_, block, exits[0])] : use);
  };
  for (const Value value : function_.blocks[exits[0]].code)
    if (const Instruction& each = function_[value];
        each.op == Op::require && module_.demands[each.demand].kind == Demand::invariant)
      offer(substituted(each.claim, on_the_way_in), none);
}

SourceProof::State SourceProof::enter(BlockId block) {
  if (block == 0) return {graph_.below(graph_.root()), first_memory_};
  const std::vector<BlockId>& sources = function_.blocks[block].predecessors;
  State state = ends_[flow_.dominator(block)];
  if (sources.size() == 1) {
    const Instruction& ending = function_[function_.ending(sources[0])];
    for (const Value phi : phis_of(function_, block))
      terms_[phi] = term(function_[phi].operands[0]);
    if (ending.op != Op::branch) return {graph_.below(state.point), state.memory, state.marks};
    const Formula test = test_of(ending);
    const Formula other = test.kind == Formula::same
                              ? either(less(test.operands[0], test.operands[1]),
                                       less(test.operands[1], test.operands[0]))
                              : negation(test);
    const Formula& known = function_.blocks[sources[0]].successors[0] == block ? test : other;
    return {graph_.branch(state.point, unchecked(), meaning(known)), state.memory, state.marks};
  }
  obligations::Cut* cut = graph_.cut(state.point, flow_.is_loop_head(block));
  cuts_[block] = {cut, nullptr};
  state.point = cut->inner;
  for (const Value phi : phis_of(function_, block)) {
    Term joined = cut->variables.emplace_back(new_value(phi, state.point));
    assume(state.point, within(joined, inference::unsigned_words), Tier::arithmetic, joined);
  }
  if (changes_memory(block)) {
    MemoryStep merge{.kind = MemoryStep::merge, .previous = state.memory, .cut = cut};
    for (const auto& [object, range] : objects_)
      if (module_.objects[object].kind == Object::buffer) merge.ranges.push_back(range);
    cuts_[block].second = state.memory = graph_.memory_after(state.point, merge);
  }
  for (const BlockId source : sources)
    if (source < block) add_edge(source, block);
  // A copy of a mark may stand on one of the ways here.
  for (const BlockId source : sources)
    if (source < block)
      std::erase_if(state.marks, [&](const auto& mark) {
        const auto& brought = ends_[source].marks;
        return !brought.contains(mark.first) || brought.at(mark.first) != mark.second;
      });
  propose(block, state);
  return {graph_.below(state.point), state.memory, state.marks};
}

void SourceProof::load(Value value, State& state) {
  const Instruction& instruction = function_[value];
  Term address = meaning(exact_address(function_, instruction.operands[0]));
  Term loaded = terms_[value] != nullptr ? terms_[value] : new_value(value, state.point);
  Term cell = obligations::read(state.memory, address, literal(instruction.width));
  Term extension = literal(inference::word_modulus - (std::int64_t{1} << 8 * instruction.width));
  assume(state.point, within(loaded, instruction.range), Tier::arithmetic, loaded);
  assume(state.point,
         instruction.is_signed ? disjunction(eq(loaded, cell), eq(loaded, add(cell, extension)))
                               : eq(loaded, cell),
         Tier::memory, loaded);
  for (const TableFact& fact : instruction.tables) {
    const bool is_whole = fact.count == instruction.tables[0].count;
    table_facts_[value].push_back(
        assume(
            state.point,
            obligations::table_claim(fact, anchor_, address, instruction.is_signed ? cell : loaded),
            is_whole && !instruction.is_signed ? Tier::arithmetic : Tier::memory, loaded)
            .at(0));
  }
}

void SourceProof::store_or_call(const Instruction& instruction, State& state) {
  MemoryStep step{instruction.op == Op::store ? MemoryStep::store : MemoryStep::call, state.memory,
                  unchecked()};
  if (instruction.op == Op::store) {
    Term address = meaning(exact_address(function_, instruction.operands[0]));
    step.width = literal(instruction.width);
    step.value = term(instruction.operands[1]);
    step.ranges = {{address, add(address, step.width)}};
  } else {
    const std::vector<Parameter>& parameters = module_.callee_of(instruction).parameters;
    const auto argument = [&](std::int64_t reg) {
      if (const std::optional<ObjectId> object = static_in(static_cast<Value>(reg)))
        return add(anchor_, literal(module_.objects[*object].position));
      return term(instruction.operands[static_cast<std::size_t>(
          std::ranges::find(parameters, reg, &Parameter::reg) - parameters.begin())]);
    };
    for (const Parameter& buffer : parameters)
      if (buffer.is_writable)
        step.ranges.push_back(
            {argument(buffer.reg),
             obligations::meaning(plus(word(buffer.reg), times(number(buffer.size), buffer.detail)),
                                  argument, state.memory)});
    if (instruction.op == Op::call)
      step.ranges.push_back({literal(image_start), literal(arguments_start)});
  }
  state.memory = graph_.memory_after(state.point, std::move(step));
}

void SourceProof::define(Value value, State& state) {
  const Instruction& instruction = function_[value];
  if (instruction.op == Op::narrow || instruction.op == Op::copy) {
    terms_[value] = term(instruction.operands[0]);
    return;
  }
  Term result = new_value(value, state.point);
  if (instruction.op == Op::compute) {
    Term left = term(instruction.operands[0]);
    for (const solver::Fact& fact :
         solver::operator_facts(static_cast<unsigned>(instruction.opcode), left,
                                term(instruction.operands[1]), result, unchecked()))
      graph_.define(state.point, may_stop(function_, instruction) ? nullptr : result, fact.proof,
                    fact.claim);
    return;
  }
  assume(
      state.point,
      within(result, instruction.op == Op::result ? instruction.range : inference::unsigned_words),
      Tier::arithmetic, result);
  if (instruction.op == Op::result) return;
  Term exact = meaning(exact_address(function_, value));
  assume(state.point, logic::implies(within(exact, inference::unsigned_words), eq(result, exact)),
         Tier::arithmetic, result);
  assume(state.point, eq(result, logic::call("mod", {exact, literal(inference::word_modulus)})),
         Tier::memory, result);
}

void SourceProof::visit(Value value, State& state) {
  const Instruction& instruction = function_[value];
  if (instruction.role == Instruction::mark) state.marks[instruction.number] = state.memory;
  if (instruction.op == Op::require) check_marks(instruction.claim, state, instruction.location);
  if (instruction.op == Op::phi || instruction.op >= Op::hint || !is_in_force(module_, instruction))
    return;
  if (instruction.op == Op::load) return load(value, state);
  if (writes_memory(instruction)) return store_or_call(instruction, state);
  if (!instruction.has_claim()) return define(value, state);
  if (instruction.role == Instruction::citation) {
    const auto slots = [this](std::int64_t slot) { return term(static_cast<Value>(slot)); };
    assume(state.point, lemmas_
                            .cite(citation_of(instruction.number, instruction.claim), slots,
                                  state.memory, first_memory_)
                            .claim);
    return;
  }
  const MemoryStep* step = instruction.op == Op::assume ? graph_.step_to(state.memory) : nullptr;
  Term claim = meaning_in(instruction.claim, state, step == nullptr ? nullptr : step->previous);
  if (instruction.op == Op::require) {
    if (std::ranges::count(candidates_, value, &Candidate::given) > 0) return;
    for (const Formula& part : conjuncts(instruction.claim)) {
      obligations::Obligation goal{state.point, {{meaning_in(part, state)}}};
      goals_.push_back({value, part, graph_.require(std::move(goal))});
    }
    state.point = graph_.below(state.point);
    if (!is_binding(module_, instruction)) return;
  }
  for (obligations::Fact* fact : assume(state.point, claim))
    if (instruction.conjecture != none) conjectured_.emplace_back(instruction.conjecture, fact);
}

}  // namespace fpcc::c
