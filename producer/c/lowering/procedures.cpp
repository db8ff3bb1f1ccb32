// Both sides of a call by contract: the start and end of a function, and calls of procedures and
// host functions.
#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

Formula bytes_of(const Parameter& buffer) { return times(number(buffer.size), buffer.detail); }

// The range of a narrow scalar is part of a signature.
Formula fits(const Parameter& described, Value value) {
  if (described.kind != Parameter::scalar || described.size == 4) return always();
  const Interval range = inference::scalar_range(described.size, described.is_signed);
  const Formula given = reading(value, described.is_signed);
  return both(at_most(number(range.low), given), at_most(given, number(range.high)));
}

bool is_pointer(const Passed& word) { return word.part.type->kind == Type::pointer; }

}  // namespace

Lowerer::Lowerer(Lowering& lowering, const Procedure& procedure)
    : Builder(lowering.module, lowering.module.functions[procedure.function]),
      lowering_(lowering),
      types_(lowering.unit.types),
      sources_(lowering.unit.sources),
      procedure_(procedure) {
  location = function.location;
  new_block();
}

// A length that is read from a buffer is read once, before anything can change it.
Formula Lowerer::fixed_extent(const Formula& extent) {
  return substituted(with_peeks(extent), [&](Value value) {
    if (function[value].op != Op::peek) return word(value);
    const Instruction peek = function[value];
    demand_access(Demand::read, peek.operands[0], number(peek.width), location);
    return word(append({.op = Op::load,
                        .operands = peek.operands,
                        .width = peek.width,
                        .is_pinned = true,
                        .name = '*' + function[peek.operands[0]].name}));
  });
}

std::vector<Value> Lowerer::receive() {
  const Signature& signature = function.signature;
  std::vector<Value> inputs;
  for (const Parameter& described : signature.parameters) {
    const auto index = static_cast<Word>(inputs.size());
    if (described.kind == Parameter::buffer) {
      const std::string name = function.is_inferred
                                   ? described.name.substr(0, described.name.rfind('.'))
                                   : described.name;
      inputs.push_back(address(
          lowering_.add({.kind = Object::buffer,
                         .name = name,
                         .is_const = !function.is_inferred && !described.is_writable &&
                                     !procedure_.interface.writable_if_written.contains(index),
                         .is_writable = described.is_writable,
                         .parameter = index})));
    } else {
      inputs.push_back(parameter(index));
      function[inputs.back()].range = inference::scalar_range(described.size, described.is_signed);
    }
    function[inputs.back()].name = described.name;
  }
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (signature.parameters[i].kind != Parameter::buffer) continue;
    Object& buffer = module.objects[function[inputs[i]].object];
    buffer.extent =
        fixed_extent(normalised(instance(bytes_of(signature.parameters[i]), signature, inputs)));
    if (contains(buffer.extent, Formula::element))
      sources_.fail(location,
                    "the length of " + quoted(buffer.name) +
                        " is read at an index that is not constant, which is not supported");
    if (buffer.extent.kind == Formula::number)
      buffer.size = static_cast<Word>(std::clamp<std::int64_t>(buffer.extent.value, 0, INT32_MAX));
  }
  std::size_t hidden = procedure_.interface.inputs.size();
  for (std::size_t i = 0; function.is_inferred && i < procedure_.interface.inputs.size(); ++i)
    if (is_pointer(procedure_.interface.inputs[i]))
      function[inputs[i]].object = function[inputs[std::exchange(hidden, hidden + 2)]].object;
  assume(instance(signature.precondition, signature, inputs));
  conjecture(Op::assume, Conjecture::precondition, procedure_.function, inputs);
  return inputs;
}

Value Lowerer::word_of(Pair value, const Type& type, const Field& part) {
  if (type.is_scalar()) return part.offset == 0 ? value.low : value.high;
  return read(part_of({&type, value.low}, part)).low;
}

// The value of one parameter or of the result, from the words that belong to it.
Pair Lowerer::assemble(const Type* type, const std::string& name, std::size_t parameter,
                       const std::vector<Passed>& list, const std::vector<Value>& words) {
  const Place whole = type->is_scalar() ? Place{} : new_place(type, name);
  Pair value{whole.pointer};
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (list[i].parameter != parameter) continue;
    if (type->is_scalar())
      (list[i].part.offset == 0 ? value.low : value.high) = words[i];
    else
      write(part_of(whole, list[i].part), {words[i]});
  }
  return value;
}

void Lowerer::lower() {
  const Definition& definition = *procedure_.definition;
  const Interface& interface = procedure_.interface;
  open_scope();
  const std::vector<Value> inputs = receive();
  // An import is known by its contract alone, and no code is made of this.
  if (definition.body == nullptr) {
    append({.op = Op::trap, .number = static_cast<std::int64_t>(Trap::abort)});
    return;
  }
  const Formula unassigned = instance(interface.unassigned, function.signature, inputs);
  kept_ = conjuncts(unassigned);
  for (const Conjecture& each : module.conjectures)
    if (function.is_modular && each.function == procedure_.function &&
        each.kind == Conjecture::postcondition)
      kept_.push_back(instance(each.claim, function.signature, inputs));
  Arguments arguments;
  for (std::size_t i = 0; i < definition.parameters.size(); ++i) {
    const Variable& parameter = *definition.parameters[i];
    if (!interface.borrowed.contains(i)) {
      arguments.push_back(assemble(parameter.type, parameter.name, i, interface.inputs, inputs));
      continue;
    }
    const Place lent = new_place(parameter.type->target, '*' + parameter.name, true);
    for (std::size_t k = 0; k < interface.inputs.size(); ++k)
      if (interface.inputs[k].parameter == i)
        write(part_of(lent, interface.inputs[k].part), {inputs[k]});
    arguments.push_back({lent.pointer});
  }
  continue_in(new_block());
  const Pair result = inline_call(definition, arguments);
  std::vector<Value> outputs;
  for (const auto& [parameter, part] : interface.outputs)
    outputs.push_back(parameter == the_result
                          ? word_of(result, *definition.result, part)
                          : read(part_of({part.type, arguments[parameter].low}, part)).low);
  for (std::size_t i = 0; i < outputs.size(); ++i)
    require(Demand::postcondition, fits(function.signature.results[i], outputs[i]),
            definition.location, definition.name);
  if (!definition.contract.frames.empty())
    require(Demand::assignment, unassigned, definition.contract.frames[0].location,
            definition.name);
  conjecture(Op::require, Conjecture::postcondition, procedure_.function, inputs, outputs);
  append({.op = Op::leave, .operands = outputs});
  for (const Value mark : unused_marks_) function[mark] = {.block = function[mark].block};
}

std::vector<Value> Lowerer::invoke(Op op, std::size_t index, const std::vector<Value>& inputs,
                                   Location where) {
  Instruction call{.op = op, .operands = inputs, .number = static_cast<std::int64_t>(index)};
  const Signature signature = module.callee_of(call);
  for (const Formula& part : conjuncts(signature.precondition))
    require(Demand::precondition, instance(part, signature, inputs), where, signature.name);
  for (Word i = 0; i < inputs.size(); ++i) {
    const Parameter& described = signature.parameters[i];
    require(Demand::precondition, fits(described, inputs[i]), where, signature.name);
    if (described.kind != Parameter::buffer) continue;
    Demand& passed =
        demand_access(Demand::argument, inputs[i],
                      with_peeks(normalised(instance(bytes_of(described), signature, inputs))),
                      where, signature.name);
    passed.writes = described.is_writable;
    if (op == Op::call) passed.receiver = {index, i};
    if (op == Op::host && described.is_writable)
      note_write(inputs[i], passed_bytes(signature, inputs, i), where);
  }
  if (op == Op::call) conjecture(Op::require, Conjecture::precondition, index, inputs);
  const Value made = append(std::move(call));
  std::vector<Value> outputs;
  for (const Parameter& result : signature.results)
    outputs.push_back(append({.op = Op::result,
                              .operands = {made},
                              .number = std::ssize(outputs),
                              .range = inference::scalar_range(result.size, result.is_signed)}));
  assume(instance(signature.postcondition, signature, inputs, outputs));
  if (op == Op::call) conjecture(Op::assume, Conjecture::postcondition, index, inputs, outputs);
  return outputs;
}

Pair Lowerer::call_procedure(const Procedure& callee, const Arguments& arguments,
                             const Expression& call) {
  const Interface& interface = callee.interface;
  const std::vector<Variable*>& parameters = callee.definition->parameters;
  for (const std::size_t i : interface.borrowed)
    demand_access(Demand::borrow, arguments[i].low, number(parameters[i]->type->target->size),
                  call.operands[i]->location, callee.definition->name)
        .writes = !parameters[i]->type->is_target_const;
  const auto lent = [&](const Passed& word) {
    return part_of({word.part.type, arguments[word.parameter].low}, word.part);
  };
  std::vector<Value> inputs;
  for (const Passed& input : interface.inputs)
    inputs.push_back(
        interface.borrowed.contains(input.parameter)
            ? read(lent(input)).low
            : word_of(arguments[input.parameter], *parameters[input.parameter]->type, input.part));
  for (std::size_t i = 0; interface.is_inferred && i < interface.inputs.size(); ++i)
    for (const Op op : {Op::object_start, Op::object_size})
      if (is_pointer(interface.inputs[i]))
        inputs.push_back(append({.op = op, .operands = {inputs[i]}}));

  const Bindings names = given_bindings(*callee.definition, arguments);
  note_call(callee, names, inputs);
  require_descent(*callee.definition, names);
  const std::vector<Value> outputs = invoke(Op::call, callee.function, inputs, location);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const Passed& output = interface.outputs[i];
    // A pointer that comes back is taken to belong to the object of the likeliest one that went in.
    const auto is_same = [&](const Passed& input) {
      return input.parameter == output.parameter && input.part.offset == output.part.offset;
    };
    const auto is_alike = [&](const Passed& input) {
      return is_pointer(input) && input.part.type->target == output.part.type->target;
    };
    auto origin = std::ranges::find_if(interface.inputs, is_same);
    if (origin == interface.inputs.end()) origin = std::ranges::find_if(interface.inputs, is_alike);
    if (is_pointer(output) && origin != interface.inputs.end())
      function[outputs[i]].operands.push_back(
          inputs[static_cast<std::size_t>(origin - interface.inputs.begin())]);
    if (output.parameter != the_result) write(lent(output), {outputs[i]});
  }
  return assemble(call.type, "", the_result, interface.outputs, outputs);
}

Pair Lowerer::call_host(const Expression& call, const Arguments& arguments) {
  const Definition& callee = *call.callee;
  const auto offered = std::ranges::find(lowering_.hosts, callee.name, &Signature::name);
  if (offered == lowering_.hosts.end())
    sources_.fail(call.location,
                  quoted(callee.name) + " is not defined in this source, and " +
                      (module.must_return ? "a call that must return can use no host function"
                                          : "the policy has no host function of that name") +
                      "; "
                      "to import it from another module, give its prototype a contract");
  bool matches =
      offered->parameters.size() == arguments.size() &&
      (callee.result->kind == Type::nothing ||
       (callee.result->size <= 4 && callee.result->is_scalar() && !offered->results.empty()));
  std::vector<Value> inputs;
  for (std::size_t i = 0; matches && i < arguments.size(); ++i) {
    const Type& type = *callee.parameters[i]->type;
    matches = type.is_scalar() && type.size <= 4 &&
              (type.kind == Type::pointer) == (offered->parameters[i].kind == Parameter::buffer);
    inputs.push_back(arguments[i].low);
  }
  if (!matches)
    sources_.fail(callee.location, "this does not match the policy's host function " +
                                       quoted(print_signature(*offered)));

  if (module.must_return) require(Demand::completion, never(), location, callee.name);
  if (callee.contract.measure)
    sources_.fail(callee.location, "a `decreases` on a host function is not supported");
  // The policy's contract is the one that counts. One in the source must follow from it.
  Bindings names = given_bindings(callee, arguments);
  Value answer = none;
  names.value = [&answer, given = names.value](const Term& term) {
    return term.kind == Term::result ? scalar_formula(*term.type, word(answer)) : given(term);
  };
  names.moment = [this, before = mark()](const std::string&, Location) { return use_mark(before); };
  check_host_frames(callee, names, *offered, inputs);
  require(Demand::precondition, callee.contract.preconditions, names, callee.name);
  require(Demand::assertion, callee.contract.coverage, names);
  if (std::ranges::count(module.imports, callee.name, &Signature::name) == 0)
    module.imports.push_back(*offered);
  const auto index = static_cast<std::size_t>(
      std::ranges::find(module.imports, callee.name, &Signature::name) - module.imports.begin());
  const std::vector<Value> outputs = invoke(Op::host, index, inputs, location);
  if (callee.result->kind != Type::nothing)
    answer = convert({outputs[0]}, *types_.integer(4, false), *callee.result).low;
  require(Demand::postcondition, callee.contract.postconditions, names, callee.name);
  return {answer};
}

}  // namespace fpcc::c
