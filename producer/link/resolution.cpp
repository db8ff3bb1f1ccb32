#include "producer/link/resolution.hpp"

#include <algorithm>
#include <functional>

#include "consumer/error.hpp"
#include "consumer/reader/policy_text.hpp"

namespace fpcc::linker {
namespace {

void assume(Units& units, const std::string& condition) {
  std::optional<Error> failure =
      Error(Failure::unusable, "--assume " + condition + ": no module has auxiliary variables");
  bool is_used = false;
  for (Unit& unit : units) {
    Scope scope;
    std::int64_t slot = auxiliary_slots;
    for (const std::string& name : unit.interface.linkage.auxiliaries)
      scope[name] = {{Formula::slot, slot++}};
    if (scope.empty()) continue;
    try {
      Tokens tokens("--assume", condition);
      const Formula claim = read_condition(tokens, scope);
      if (!tokens.peek().empty()) tokens.fail_expecting("the end of the condition");
      unit.interface.constraint = conjoined(unit.interface.constraint, claim);
      is_used = true;
    } catch (const Error& error) {
      failure = error;
    }
  }
  if (!is_used) throw Error(*failure);
}

Closed closed(const Unit& unit, const Signature& signature) {
  const std::vector<std::string>& names = unit.interface.linkage.auxiliaries;
  if (names.empty()) return {signature};
  const Formula& constraint = unit.interface.constraint;
  SlotFormulas values = fixed_by_equations(signature.precondition, auxiliary_slots,
                                           auxiliary_slots + std::ssize(names));
  for (std::int64_t i = 0; i < std::ssize(names); ++i) {
    const std::int64_t slot = auxiliary_slots + i;
    if (values.emplace(slot, Formula{Formula::number, 0}).second &&
        (mentions_slot(signature, slot) || mentions_slot(constraint, slot)))
      refuse(unit.name + ": no call of `" + signature.name + "` determines `" +
             names[static_cast<std::size_t>(i)] +
             "`: its precondition must equate that with a value of the arguments");
  }
  Closed result{with_slots(signature, values), values};
  // The proof takes the constraint from the first place.
  Formula& precondition = result.signature.precondition;
  if (constraint.kind != Formula::always)
    precondition =
        precondition.kind == Formula::always
            ? with_slots(constraint, values)
            : Formula{Formula::conjunction, 0, {with_slots(constraint, values), precondition}};
  return result;
}

// Mirrors `admits`.
bool admits(const Grants& host, const Grants& own) {
  return (own.reads & ~host.reads).none() && (own.writes & ~host.writes).none() &&
         (own.checks_results || !host.checks_results) && (own.is_total || !host.is_total);
}

std::optional<std::string> certificate_for(const Unit& unit, const Policy& policy) {
  for (const Signature& host : unit.hosts)
    if (std::ranges::count(policy.hosts, host.name, &Signature::name) == 0) return std::nullopt;
  std::optional<std::string> chosen;
  for (const auto& [name, proof] : unit.proofs)
    if (admits({policy.reads, policy.writes, policy.checks_results, policy.is_total},
               unit.interface.grants.at(name)) &&
        (!chosen || name == policy.name))
      chosen = name;
  return chosen;
}

std::string certified_for(const Unit& unit) {
  std::string names;
  for (const auto& [name, proof] : unit.proofs) names += (names.empty() ? "`" : ", `") + name + "`";
  return unit.name + " is certified under " + names;
}

bool suits(const Units& units, const Policy& policy) {
  try {
    choose_certificates(units, policy);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

void close_signatures(Units& units, const std::vector<std::string>& assumptions) {
  for (const std::string& condition : assumptions) assume(units, condition);
  for (Unit& unit : units)
    for (const Entry& entry : unit.interface.entries)
      unit.closed.push_back(closed(unit, entry.signature));
}

void resolve_imports(Units& units) {
  std::map<std::string, Export> known;
  for (std::size_t i = 0; i < units.size(); ++i)
    for (std::size_t j = 0; j < units[i].closed.size(); ++j) {
      const std::string& name = units[i].closed[j].signature.name;
      if (const auto [first, is_new] = known.try_emplace(name, Export{i, j}); !is_new)
        refuse("`" + name + "` is defined twice: in " + units[first->second.unit].name +
               " and in " + units[i].name);
    }
  std::string open;
  for (Unit& unit : units)
    for (const Entry& import : unit.imports()) {
      const std::string& name = import.signature.name;
      const auto found = known.find(name);
      if (found == known.end()) {
        open += (open.empty() ? "`" : ", `") + name + "` of " + unit.name;
        continue;
      }
      const Unit& library = units[unit.targets.emplace_back(found->second).unit];
      if (&library == &unit) refuse(unit.name + " imports `" + name + "`, and defines it too");
      if (library.interface.outer.contains(name))
        refuse(unit.name + " imports `" + name + "`, which " + library.name +
               " does not export: it is proved there for calls from a host only");
    }
  if (!open.empty()) refuse("no module exports these imports: " + open);
}

// Tarjan's algorithm.
Groups import_groups(const Units& units) {
  constexpr std::size_t done = SIZE_MAX;
  Groups groups;
  std::vector<std::size_t> lowest(units.size());  // 0 until a unit is seen
  std::vector<std::size_t> path;
  const std::function<void(std::size_t)> visit = [&](std::size_t unit) {
    path.push_back(unit);
    const std::size_t depth = lowest[unit] = path.size();
    for (const Export& target : units[unit].targets) {
      if (lowest[target.unit] == 0) visit(target.unit);
      lowest[unit] = std::min(lowest[unit], lowest[target.unit]);
    }
    if (lowest[unit] != depth) return;
    groups.emplace_back(path.begin() + static_cast<std::ptrdiff_t>(depth - 1), path.end());
    path.resize(depth - 1);
    for (const std::size_t member : groups.back()) lowest[member] = done;
  };
  for (std::size_t unit = 0; unit < units.size(); ++unit)
    if (lowest[unit] == 0) visit(unit);
  return groups;
}

std::vector<Policy> common_policies(const Units& units) {
  std::map<std::string, std::size_t> counts;
  for (const Unit& unit : units)
    for (const auto& [name, proof] : unit.proofs) ++counts[name];
  std::vector<Policy> shared;
  std::vector<Policy> others;
  for (const auto& [name, count] : counts)
    if (std::optional<Policy> policy = stock_policy(name))
      (count == units.size() ? shared : others).push_back(*policy);
  if (!shared.empty()) return shared;
  if (others.empty())
    throw Error(Failure::unusable, certified_for(units[0]) +
                                       ", which is no stock policy: give its file with --policy");
  const auto found =
      std::ranges::find_if(others, [&](const Policy& policy) { return suits(units, policy); });
  return {found == others.end() ? others[0] : *found};
}

std::vector<std::string> choose_certificates(const Units& units, const Policy& policy) {
  std::vector<std::string> chosen;
  for (const Unit& unit : units) {
    const std::optional<std::string> name = certificate_for(unit, policy);
    if (!name)
      refuse("the policies clash: the link is under `" + policy.name + "`, but " +
             certified_for(unit) + " and relies on more than that grants, or proves less");
    chosen.push_back(*name);
  }
  const auto grants = [&](std::size_t i) { return units[i].interface.grants.at(chosen[i]); };
  for (const std::vector<std::size_t>& group : import_groups(units))
    for (const std::size_t i : group) {
      for (const Export& target : units[i].targets)
        if (!admits(grants(i), grants(target.unit)))
          refuse("the policies clash: " + units[i].name + " assumes that its imports meet `" +
                 chosen[i] + "`, but " + certified_for(units[target.unit]));
      if (group.size() > 1 && grants(i).is_total)
        refuse(units[group[0]].name + " and " + units[group[1]].name +
               " import from one another, and share no measure that shows their calls to end: "
               "they cannot be linked with proofs made under `" +
               chosen[i] + "`");
    }
  return chosen;
}

std::vector<Signature> shared_hosts(const Units& units) {
  const Unit& longest =
      *std::ranges::max_element(units, {}, [](const Unit& unit) { return unit.hosts.size(); });
  for (const Unit& unit : units)
    for (std::size_t i = 0; i < unit.hosts.size(); ++i)
      if (unit.hosts[i].name != longest.hosts[i].name)
        refuse("the policies clash: host function " + std::to_string(i) + " is `" +
               unit.hosts[i].name + "` in " + unit.name + ", and `" + longest.hosts[i].name +
               "` in " + longest.name);
  return longest.hosts;
}

std::string mismatch(const Unit& client, std::size_t import, const Unit& library, std::size_t entry,
                     const std::string& cause) {
  const Signature& assumed = client.imports()[import].signature;
  return "`" + assumed.name + "` of " + library.name + " is not what " + client.name +
         " assumes: " + cause + "\n  assumed:  " + specification(client, assumed) +
         "\n  exported: " + specification(library, library.closed[entry].signature);
}

}  // namespace fpcc::linker
