// Lowers a whole source: its procedures, and the initial contents of its static variables.
#include <algorithm>

#include "producer/c/lowering/call_graph.hpp"
#include "producer/c/lowering/lower.hpp"
#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

bool declares_buffers(const Definition& definition) {
  return std::ranges::any_of(definition.contract.preconditions,
                             [](const Term& claim) { return !validities_in(claim).empty(); });
}

// Whether the compiler has to find out what its pointers may point to.
bool is_inferred(const Definition& definition) {
  if (definition.is_entry || declares_buffers(definition)) return false;
  const auto is_address = [](const Variable* parameter) { return is_pointer(parameter->type); };
  return !definition.is_modular || (definition.contract.frames.empty() &&
                                    std::ranges::any_of(definition.parameters, is_address));
}

// A prototype with a contract stands for a function of another module, which is given this stack.
void add_imports(Lowering& lowering) {
  constexpr Word assumed_stack = 1 << 16;
  for (const Definition& definition : lowering.unit.definitions) {
    if (definition.body != nullptr || definition.is_built_in || definition.contract.empty() ||
        std::ranges::count(lowering.hosts, definition.name, &Signature::name) > 0)
      continue;
    Interface interface = interface_of(lowering, definition, false, {}, true);
    interface.signature.stack = assumed_stack;
    lowering.module.functions.push_back({interface.signature, definition.location, false, true});
    lowering.procedures.push_back({&definition, lowering.procedures.size(), std::move(interface)});
  }
}

void add_conjectures(Lowering& lowering, const Procedure& procedure,
                     const std::vector<std::int64_t>& limits) {
  std::vector<Conjecture>& all = lowering.module.conjectures;
  const auto add = [&](Conjecture::Kind kind, const std::vector<Formula>& claims) {
    for (const Formula& claim : claims) all.push_back({kind, procedure.function, claim});
  };
  const Interface& interface = procedure.interface;
  const Definition& definition = *procedure.definition;
  if (interface.is_inferred) add(Conjecture::precondition, guess_preconditions(interface, limits));
  if (!definition.is_modular)
    return add(Conjecture::postcondition, guess_postconditions(interface, limits));
  add(Conjecture::precondition, guess_placements(interface, lowering, !definition.calls.empty()));
  add(Conjecture::postcondition, guess_kept_statics(interface, lowering));
}

}  // namespace

ObjectId Lowering::add(Object object) {
  module.objects.push_back(std::move(object));
  return static_cast<ObjectId>(module.objects.size() - 1);
}

ObjectId Lowering::static_object(const Variable& variable) {
  if (const auto known = statics.find(&variable); known != statics.end()) return known->second;
  const ObjectId object = add({variable.is_const ? Object::constant : Object::data, variable.name,
                               variable.type->size, variable.is_const});
  statics[&variable] = object;
  module.objects[object].widths = widths_in(*variable.type);
  for (const auto& [part, value] : variable.initialisers) initialise(object, part, *value);
  return object;
}

std::vector<ObjectId> Lowering::changing_statics() {
  std::vector<ObjectId> found;
  for (const Variable& variable : unit.variables)
    if (variable.is_static && !variable.never_changes()) found.push_back(static_object(variable));
  return found;
}

void Lowering::initialise(ObjectId object, const Field& part, const Expression& value) {
  if (part.offset + part.size() > module.objects[object].size)
    unit.sources.fail(value.location, "initialising a flexible array member is not supported");
  if (value.kind == Expression::number)
    return put_bits(module.objects[object].bytes, part, value.value);
  if (part.type->kind != Type::pointer)
    unit.sources.fail(value.location, "this initialiser of a static variable is not supported");
  const auto [target, offset] = constant_address(value);
  if (target == none)
    put_bits(module.objects[object].bytes, part, static_cast<std::uint64_t>(offset));
  else
    module.objects[object].pointers[part.offset] = {target, offset};
}

// Of a pointer, or of an object that is named. A plain number has no object.
std::pair<ObjectId, std::int64_t> Lowering::constant_address(const Expression& value) {
  if (value.variable != nullptr) return {static_object(*value.variable), 0};
  const bool is_named = value.kind == Expression::member || value.kind == Expression::pointee;
  if (!is_named && value.type->kind != Type::pointer)
    if (const auto known = Lowerer::constant_value(*this, value)) return {none, *known};
  const bool is_step = value.kind == Expression::binary && value.type->kind == Type::pointer;
  if (!is_named && !is_step && value.kind != Expression::address &&
      value.kind != Expression::decay && value.kind != Expression::convert)
    unit.sources.fail(value.location, "this initialiser of a static variable is not supported");
  auto [object, offset] = constant_address(*value.operands[0]);
  if (value.kind == Expression::member) offset += value.field->offset;
  if (is_step)
    offset += (value.op == Operator::add ? 1 : -1) * constant_address(*value.operands[1]).second *
              value.type->stride();
  return {object, offset};
}

const Procedure* Lowering::called_by_contract(const Definition& definition) const {
  for (const Procedure& each : procedures)
    if (each.definition == &definition && module.functions[each.function].is_called) return &each;
  return nullptr;
}

const Definition& Lowering::built_in(const std::string& name) const {
  return *std::ranges::find(unit.definitions, "__fpcc_" + name, &Definition::name);
}

Module lower(Unit& unit, const std::vector<Signature>& hosts,
             const std::set<std::string>& not_borrowing, const ExplicitProofs& proofs,
             bool must_return) {
  Lowering lowering{unit, hosts, {&unit.sources}};
  lowering.theory.add_declarations();
  lowering.module.theory.proofs = proofs;
  lowering.module.must_return = must_return;
  const std::vector<const Definition*> called = choose_procedures(unit);
  const std::vector<std::int64_t> limits = likely_limits(unit);
  const auto add = [&](const Definition& definition, bool is_entry, bool is_called) {
    const bool infers = is_inferred(definition);
    const bool borrows = infers && !not_borrowing.contains(definition.name);
    const Procedure& procedure = lowering.procedures.emplace_back(Procedure{
        &definition, lowering.procedures.size(),
        interface_of(lowering, definition, infers,
                     borrows ? borrowable_parameters(unit, definition) : std::set<std::size_t>(),
                     is_called)});
    const Contract& contract = definition.contract;
    lowering.module.functions.push_back(
        {procedure.interface.signature, definition.location, is_entry, is_called, infers,
         definition.is_modular || !contract.postconditions.empty(), definition.is_modular});
    if (procedure.interface.measure && contract.measure)
      lowering.module.functions.back().measure = {*procedure.interface.measure, std::nullopt,
                                                  unit.sources.line(contract.measure->location)};
    if (is_called) add_conjectures(lowering, procedure, limits);
  };
  // A host can check neither a procedure's need of stack nor what was added to its contract, so
  // such an entry point is a copy.
  const auto is_copied = [&](const Definition& entry) { return must_return || entry.is_modular; };
  for (const Definition& definition : unit.definitions) {
    if (definition.contract.termination && !must_return)
      unit.sources.fail(*definition.contract.termination,
                        "ACSL's `terminates` is not supported under a policy that does not prove "
                        "it; certify with `--policy total`");
    if (definition.is_entry)
      add(definition, true, !is_copied(definition) && std::ranges::count(called, &definition) > 0);
  }
  for (const Definition* definition : called)
    if (!definition->is_entry || is_copied(*definition)) add(*definition, false, true);
  add_imports(lowering);
  for (const Procedure& procedure : lowering.procedures) Lowerer(lowering, procedure).lower();
  return std::move(lowering.module);
}

}  // namespace fpcc::c
