// Checking must grow linearly with the modules, so the whole argument is one lemma in which each
// list is walked once, and claims about many entry points are balanced trees.
#include "producer/link/composition.hpp"

#include <algorithm>
#include <span>

#include "producer/prover/activation.hpp"

namespace fpcc::linker {

using namespace logic;
using namespace obligations;
using namespace prover;

namespace {

constexpr const char* linked_lemma = "this.link.proof";

Term tree(std::span<const Term> items, Term (*join)(Term, Term)) {
  if (items.size() == 1) return items[0];
  return join(tree(items.first(items.size() / 2), join),
              tree(items.subspan(items.size() / 2), join));
}

Term in_tree(Term proof, std::size_t index, std::size_t count) {
  if (count == 1) return proof;
  const std::size_t half = count / 2;
  return index < half ? in_tree(first_of(proof), index, half)
                      : in_tree(second_of(proof), index - half, count - half);
}

Term in_list(Term proof, std::size_t index) {
  for (; index > 0; --index) proof = second_of(proof);
  return first_of(proof);
}

Term by_computation() { return use("refl", 2); }
Term the_module() { return constant("this.module"); }
std::string contents_name(std::int64_t base) { return "this.segment" + std::to_string(base); }
std::string region_name(Region region) {
  return std::string(region_names.at(static_cast<std::size_t>(region)));
}

// A module that never writes data leaves the whole image as it was.
Word top_of_changes(const Unit& unit) {
  const bool writes_data = std::ranges::any_of(unit.interface.grants, [](const auto& each) {
    return grants(each.second.writes, Region::data);
  });
  return writes_data ? arguments_start : image_start;
}

// The module's own declarations, which differ only in the constants that they name.
void copy_proof(const Unit& unit, std::size_t index, const std::string& certificate,
                std::vector<Encoded>& out) {
  const Word base = unit.interface.base;
  for (Encoded declaration : unit.proofs.at(certificate)) {
    std::ranges::replace(declaration.uses, "this.code", contents_name(base));
    std::ranges::replace(declaration.uses, "this.constants",
                         contents_name(base + unit.interface.layout.code));
    out.push_back(std::move(declaration));
  }
  out.back().declares = {numbered(module_lemma, index)};
}

}  // namespace

Names linked_names(const Module& module) {
  Names names = stated_names(module);
  for (std::size_t i = 0; i < module.segments.size(); ++i)
    names[1 + i] = contents_name(module.segments[i].base);
  return names;
}

Composition::Composition(const Units& units, const Module& module)
    : units_(units),
      module_(module),
      members_(import_groups(units)),
      parts_(units.size()),
      groups_(members_.size()) {
  for (std::size_t group = 0; group < members_.size(); ++group)
    for (const std::size_t unit : members_[group]) {
      parts_[unit].group = group;
      parts_[unit].first = groups_[group].entries;
      groups_[group].entries += units[unit].closed.size();
    }
  for (std::size_t unit = 0; unit < units.size(); ++unit) compare(unit);
}

void Composition::compare(std::size_t unit) {
  const Unit& client = units_[unit];
  Part& part = parts_[unit];
  part.constraint = {client.interface.linkage.auxiliaries, client.interface.constraint};
  for (std::size_t i = 0; i < client.targets.size(); ++i) {
    const auto [library, entry] = client.targets[i];
    const Entailment found =
        prover_.prove(units_[library].closed[entry].signature, top_of_changes(units_[library]),
                      client.imports()[i].signature, part.constraint);
    const auto [shown, shown_entry] =
        units_[library].interface.is_adapter ? units_[library].targets[0] : client.targets[i];
    if (found.proof == nullptr)
      refuse(mismatch(client, i, units_[shown], shown_entry, found.cause) + found.counterexample +
             (part.constraint.names.empty()
                  ? ""
                  : "\n  --assume CONDITION links for only some values of `" +
                        part.constraint.names[0] + "`."));
    part.entailments.push_back(found.proof);
  }
  for (std::size_t i = 0; i < client.closed.size() && !part.constraint.names.empty(); ++i) {
    const Closed& closed = client.closed[i];
    Signature instance = client.interface.entries[i].signature;
    const Formula precondition = with_slots(instance.precondition, closed.auxiliaries);
    instance = with_slots(instance, closed.auxiliaries);
    instance.precondition = precondition;
    const Entailment found = prover_.prove(instance, arguments_start, closed.signature);
    if (found.proof == nullptr)
      refuse(client.name + ": the auxiliary variables cannot be taken out of `" + instance.name +
             "`: " + found.cause);
    part.instances.push_back(found.proof);
  }
}

void Composition::bind_segments(std::vector<Binding>& bindings) {
  std::map<Region, Term> later;
  for (const Segment& segment : module_.segments) {
    Term& rest = later[segment.region];
    if (rest == nullptr)
      rest = call("all_members", {call(region_name(segment.region) + "_of", {the_module()})});
    Term named = bindings.emplace_back(Binding{fresh_variable("segments"), rest}).variable;
    memberships_[segment.base] = first_of(named);
    rest = second_of(named);
  }
}

Term Composition::has_segment(std::int64_t base, Word size) const {
  return size == 0 ? use("no_segment", 3) : lambda(unused(), memberships_.at(base));
}

Term Composition::placement() const {
  Term proof = use("place_nothing", 1);
  for (auto segment = module_.segments.rbegin(); segment != module_.segments.rend(); ++segment)
    proof = use("place_" + region_name(segment->region), 4, {by_computation(), proof});
  return call("place_all", {the_module(), proof});
}

// The arguments of `serves`.
Terms Composition::served(std::size_t unit, std::size_t entry, Term steps) {
  const Unit& owner = units_[unit];
  const Signature& signature = owner.closed[entry].signature;
  return {parts_[unit].policy,
          the_module(),
          steps,
          number(owner.interface.base),
          number(owner.offset_of(entry)),
          quote_(signature),
          flag(owner.interface.outer.contains(signature.name))};
}

Term Composition::import_proof(std::size_t unit, std::size_t import, Term steps,
                               Term before) const {
  const auto [library, entry] = units_[unit].targets[import];
  const Group& group = groups_[parts_[library].group];
  Term all = parts_[library].group == parts_[unit].group
                 ? logic::apply(group.earlier, {steps, before})
                 : logic::apply(group.proof, {steps});
  const auto size = static_cast<Word>(units_[unit].targets.size());
  const std::int64_t table = units_[unit].interface.base - size;
  return use("link_import", 10,
             {in_tree(all, parts_[library].first + entry, group.entries), by_computation(),
              by_computation(), number(top_of_changes(units_[library])), by_computation(),
              parts_[unit].entailments[import], number(table), number(size),
              constant(contents_name(table)), has_segment(table, size), by_computation(),
              by_computation()});
}

// That each of the unit's procedures serves, for given values of its auxiliary variables.
Term Composition::module_proof(std::size_t unit, Term auxiliaries, Term steps) const {
  Term fewer = fresh_variable("k");
  Term before = fresh_variable("before");
  Term imports = constant("trivial");
  for (std::size_t i = units_[unit].targets.size(); i > 0; --i)
    imports = both(import_proof(unit, i - 1, fewer, before), imports);
  const Word base = units_[unit].interface.base;
  const auto [code, constants, data] = units_[unit].interface.layout;
  return use("link_module", 4,
             {call(numbered(module_lemma, unit), {auxiliaries}), the_module(), steps, number(base),
              by_computation(), has_segment(base, code), has_segment(base + code, constants),
              has_segment(base + code + constants, data), by_computation(),
              lambdas({fewer, before}, imports)});
}

Term Composition::instance_proof(std::size_t unit, std::size_t entry, Term steps) {
  const Closed& closed = units_[unit].closed[entry];
  const Constraint& constraint = parts_[unit].constraint;
  Term registers = fresh_variable("R");
  Term memory = fresh_variable("m");
  Term meets = fresh_variable("called");
  Term index = fresh_variable("i");
  const SlotValues slots = std::bind_front(prover::register_of, registers);
  Term values = number(0);
  for (auto each = closed.auxiliaries.rbegin(); each != closed.auxiliaries.rend(); ++each) {
    Term value = meaning(each->second, slots, memory);
    values =
        call("ifle", {constant("Z"), index, number(each->first - auxiliary_slots), value, values});
  }
  const auto chosen = [&](Term body) {
    return let(auxiliaries(), lambda(index, values), body, constant("Registers"));
  };
  Term proof = in_list(module_proof(unit, auxiliaries(), steps), entry);
  if (constraint.condition.kind != Formula::always) {
    Term required = second_of(meets);
    const bool is_alone =
        closed.signature.precondition == with_slots(constraint.condition, closed.auxiliaries);
    proof = let(constraint.proof, is_alone ? required : first_of(required), proof,
                meaning(constraint.condition, slots, memory));
  }
  Term signature = quote_(units_[unit].interface.entries[entry].signature);
  return use("link_instance", 6,
             {by_computation(), by_computation(), by_computation(),
              lambdas({registers, memory}, chosen(signature)),
              lambdas({unused(), registers, memory, meets}, chosen(proof)),
              parts_[unit].instances[entry]});
}

Composition::Binding Composition::group_proof(std::size_t group) {
  Term steps = fresh_variable("n");
  Term none = fresh_variable("none");
  Terms claims;
  Terms proofs;
  std::vector<Binding> modules;
  for (const std::size_t unit : members_[group]) {
    const bool is_general = parts_[unit].constraint.names.empty();
    Term own = fresh_variable("module");
    if (is_general) modules.push_back({own, module_proof(unit, constant("no_words"), steps)});
    for (std::size_t entry = 0; entry < units_[unit].closed.size(); ++entry) {
      claims.push_back(call("serves", served(unit, entry, steps)));
      proofs.push_back(is_general ? in_list(own, entry) : instance_proof(unit, entry, steps));
    }
  }
  Term claim = tree(claims, conjunction);
  Term proof = tree(proofs, both);
  for (const Binding& each : modules) proof = let(each.variable, each.value, proof);
  Term type = pi(steps, constant("Z"), claim);
  if (members_[group].size() == 1) return {groups_[group].proof, lambda(steps, proof), type};
  const Terms trivially(claims.size(), use("serves_none", 7, {by_computation(), none}));
  return {groups_[group].proof,
          call("link_cycle", {lambda(steps, claim), lambdas({steps, none}, tree(trivially, both)),
                              lambdas({steps, groups_[group].earlier}, proof)}),
          type};
}

Term Composition::theorem_proof(std::size_t unit, std::size_t entry, Term placed) {
  const Group& group = groups_[parts_[unit].group];
  Term steps = fresh_variable("n");
  Terms arguments = served(unit, entry, steps);
  std::erase(arguments, steps);
  Term runs =
      in_tree(logic::apply(group.proof, {steps}), parts_[unit].first + entry, group.entries);
  arguments.insert(arguments.end(),
                   {lambda(steps, runs), constant("this.policy"), by_computation(), placed});
  return call("linked_theorem", arguments);
}

std::vector<Encoded> Composition::certificate(const std::vector<std::string>& chosen) {
  std::vector<Encoded> result;
  for (std::size_t unit = 0; unit < units_.size(); ++unit) {
    copy_proof(units_[unit], unit, chosen[unit], result);
    parts_[unit].policy = policy_term(units_[unit].interface.grants.at(chosen[unit]));
  }
  Term placed = fresh_variable("placed");
  std::vector<Binding> bindings{{placed, placement()}};
  bind_segments(bindings);
  for (std::size_t group = 0; group < groups_.size(); ++group)
    bindings.push_back(group_proof(group));
  Terms theorems;
  Terms proofs;
  for (std::size_t unit = 0; unit < units_.size(); ++unit)
    for (std::size_t entry = 0; entry < units_[unit].closed.size(); ++entry) {
      if (units_[unit].interface.is_adapter) continue;
      theorems.push_back(constant(numbered("this.theorem", theorems.size())));
      proofs.push_back(theorem_proof(unit, entry, placed));
    }
  Term proof = tree(proofs, both);
  for (auto each = bindings.rbegin(); each != bindings.rend(); ++each)
    proof = let(each->variable, each->value, proof, each->type);
  result.push_back(encode({Declaration::lemma, linked_lemma, tree(theorems, conjunction), proof}));
  for (std::size_t i = 0; i < theorems.size(); ++i)
    result.push_back(encode({Declaration::lemma, numbered("this.entry", i), theorems[i],
                             in_tree(constant(linked_lemma), i, theorems.size())}));
  return result;
}

}  // namespace fpcc::linker
