#include "producer/logic/encode.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "consumer/reader/bytes.hpp"
#include "consumer/reader/declarations.hpp"

namespace fpcc::logic {
namespace {

std::uint64_t zigzag_code(std::int64_t number) {
  return number >= 0 ? 2 * static_cast<std::uint64_t>(number)
                     : 2 * static_cast<std::uint64_t>(-(number + 1)) + 1;
}

// A term with de Bruijn indices. Equal ones have the same position in the TermWriter.
struct Nameless {
  TermOpcode opcode;
  std::uint64_t operand;
  std::vector<std::size_t> parts{};
  std::string digits{};
  auto operator<=>(const Nameless&) const = default;
};

class TermWriter {
 public:
  explicit TermWriter(std::string owner) : owner_(std::move(owner)) {}

  void bind(Term variable) {
    levels_[variable].push_back(scopes_.size());
    scopes_.push_back(++scopes_made_);
  }
  void unbind(Term variable) {
    levels_[variable].pop_back();
    scopes_.pop_back();
  }
  void add(Term term) { roots_.push_back(lower(term)); }

  // The most used constants get the short numbers.
  std::vector<Term> number_constants() {
    std::vector<std::size_t> counts(constants_.size());
    for (const Nameless* node : nodes_)
      for (const std::size_t part : node->parts)
        if (nodes_[part]->opcode == TermOpcode::global) ++counts[nodes_[part]->operand];
    std::vector<std::size_t> order(constants_.size());
    for (std::size_t i = 0; i < order.size(); ++i) order[i] = i;
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t i) { return counts[i]; });
    std::vector<Term> sorted;
    constant_numbers_.resize(order.size());
    for (const std::size_t i : order) {
      constant_numbers_[i] = sorted.size();
      sorted.push_back(constants_[i]);
    }
    return sorted;
  }

  void write(std::string& out) {
    last_written_.assign(nodes_.size(), 0);
    for (const std::size_t root : roots_) write(out, root);
  }

 private:
  std::size_t intern(Nameless node) {
    const auto [found, is_new] = positions_.emplace(std::move(node), nodes_.size());
    if (is_new) nodes_.push_back(&found->first);
    return found->second;
  }
  std::size_t other(OtherTerm kind, std::vector<std::size_t> parts = {}, std::string digits = {}) {
    return intern(
        {TermOpcode::other, static_cast<std::uint64_t>(kind), std::move(parts), std::move(digits)});
  }

  std::size_t lower_under(Term variable, Term body) {
    bind(variable);
    const std::size_t result = lower(body);
    unbind(variable);
    return result;
  }

  std::size_t lower(Term term) {
    if (term->parts.empty()) return lower_leaf(term);
    const std::pair key{term, scopes_.back()};
    if (const auto found = lowered_.find(key); found != lowered_.end()) return found->second;
    const std::size_t result = lower_compound(term);
    return lowered_[key] = result;
  }

  std::size_t lower_leaf(Term term) {
    if (term->kind == Kind::sort) return other(term->id == 0 ? OtherTerm::prop : OtherTerm::type);
    if (term->kind == Kind::integer) {
      if (abs(term->number) >= mpz_class(1) << 59)
        return other(OtherTerm::big_integer, {}, term->number.get_str(16));
      return intern({TermOpcode::integer, zigzag_code(term->number.get_si())});
    }
    if (term->kind == Kind::constant) {
      const auto [found, is_new] = constant_positions_.emplace(term, constants_.size());
      if (is_new) constants_.push_back(term);
      return intern({TermOpcode::global, found->second});
    }
    if (levels_[term].empty() || term == unused())
      throw Error(Failure::internal, "`" + term->name + "` is not bound in `" + owner_ + "`");
    return intern({TermOpcode::variable, scopes_.size() - 1 - levels_[term].back()});
  }

  std::size_t lower_compound(Term term) {
    const std::vector<Term>& parts = term->parts;
    if (term->kind == Kind::pi)
      return other(OtherTerm::pi, {lower(parts[1]), lower_under(parts[0], parts[2])});
    if (term->kind == Kind::lambda) {
      const std::size_t body = lower_under(parts[0], parts[1]);
      if (nodes_[body]->opcode != TermOpcode::lambda)
        return intern({TermOpcode::lambda, 0, {body}});
      return intern({TermOpcode::lambda, nodes_[body]->operand + 1, nodes_[body]->parts});
    }
    if (term->kind == Kind::let) {
      std::vector<std::size_t> lowered{lower(parts[1]), lower_under(parts[0], parts[2])};
      if (parts.size() == 4) lowered.push_back(lower(parts[3]));
      return other(parts.size() == 4 ? OtherTerm::typed_let : OtherTerm::let, lowered);
    }
    std::vector<std::size_t> lowered;
    for (Term part : parts) lowered.push_back(lower(part));
    if (term->kind == Kind::apply) return intern({TermOpcode::apply, parts.size() - 2, lowered});
    return intern({TermOpcode::linear, parts.size() / 2, lowered});
  }

  void write(std::string& out, std::size_t position) {
    const Nameless& node = *nodes_[position];
    const std::uint64_t operand =
        node.opcode == TermOpcode::global ? constant_numbers_[node.operand] : node.operand;
    const std::uint64_t distance = written_ - last_written_[position];
    const bool is_large = !node.parts.empty() || !node.digits.empty() || operand / 128 > distance;
    if (last_written_[position] != 0 && is_large) {
      write_number(out, 8 * distance + static_cast<std::uint64_t>(TermOpcode::earlier));
    } else {
      for (const std::size_t part : node.parts) write(out, part);
      write_number(out, 8 * operand + static_cast<std::uint64_t>(node.opcode));
      if (!node.digits.empty()) write_text(out, node.digits);
    }
    last_written_[position] = ++written_;
  }

  std::string owner_;
  std::unordered_map<Term, std::vector<std::size_t>> levels_;
  std::vector<std::size_t> scopes_{0};  // an identity for each open scope
  std::size_t scopes_made_ = 0;
  std::map<std::pair<Term, std::size_t>, std::size_t> lowered_;
  std::map<Nameless, std::size_t> positions_;
  std::vector<const Nameless*> nodes_;
  std::vector<std::size_t> roots_;
  std::vector<Term> constants_;
  std::unordered_map<Term, std::size_t> constant_positions_;
  std::vector<std::size_t> constant_numbers_;
  std::vector<std::size_t> last_written_;  // counting from 1
  std::size_t written_ = 0;
};

void write_names(std::string& out, const Names& names) {
  write_number(out, names.size());
  for (const std::string& name : names) write_text(out, name);
}

Names read_names(Bytes& bytes) {
  Names names(bytes.number(bytes.left()));
  for (std::string& name : names) name = bytes.text();
  return names;
}

}  // namespace

void write_number(std::string& out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) out.push_back(static_cast<char>(number | 0x80));
  out.push_back(static_cast<char>(number));
}

void write_signed(std::string& out, std::int64_t number) { write_number(out, zigzag_code(number)); }

void write_text(std::string& out, std::string_view text) {
  write_number(out, text.size());
  out += text;
}

Encoded encode(const Declaration& declaration) {
  Encoded result{{declaration.name}, {}, {}};
  TermWriter writer(declaration.name);
  std::string header;
  write_number(header, declaration.form);
  write_text(header, declaration.name.substr(0, max_name_bytes));
  writer.add(declaration.type);
  if (declaration.form == Declaration::inductive) {
    write_number(header, declaration.parameters);
    write_number(header, declaration.constructors.size());
    Term type = declaration.type;
    for (std::size_t i = 0; i < declaration.parameters; ++i, type = type->parts.at(2))
      writer.bind(type->parts.at(0));
    writer.bind(declaration.self);
    for (const Constructor& constructor : declaration.constructors) {
      write_text(header, constructor.name);
      writer.add(constructor.type);
      result.declares.push_back(constructor.name);
    }
    result.declares.push_back(declaration.name + ".ind");
    result.declares.push_back(declaration.name + ".rec");
  } else {
    writer.add(declaration.value);
  }
  for (Term used : writer.number_constants()) {
    result.uses.push_back(used->name);
    write_number(result.body, used->id);
  }
  result.body += header;
  writer.write(result.body);
  return result;
}

std::string write_section(const std::vector<Encoded>& declarations, Names& table,
                          const Names& also_trusted) {
  std::set<std::string> known(table.begin(), table.end());
  Names trusted;
  const auto import = [&](const Names& names) {
    for (const std::string& name : names)
      if (known.insert(name).second) trusted.push_back(name);
  };
  for (const Encoded& declaration : declarations) {
    import(declaration.uses);
    known.insert(declaration.declares.begin(), declaration.declares.end());
  }
  import(also_trusted);
  std::string out;
  write_names(out, trusted);
  table.insert(table.end(), trusted.begin(), trusted.end());
  std::unordered_map<std::string, std::size_t> numbers;
  for (std::size_t i = 0; i < table.size(); ++i) numbers[table[i]] = i;
  for (const Encoded& declaration : declarations) {
    write_number(out, declaration.uses.size());
    for (const std::string& name : declaration.uses) write_number(out, numbers.at(name));
    write_text(out, declaration.body);
    for (const std::string& name : declaration.declares) {
      numbers[name] = table.size();
      table.push_back(name);
    }
  }
  return out;
}

std::vector<Encoded> needed(const std::vector<Encoded>& library, const Names& roots) {
  std::set<std::string> wanted(roots.begin(), roots.end());
  std::vector<Encoded> kept;
  for (auto each = library.rbegin(); each != library.rend(); ++each) {
    if (std::ranges::none_of(each->declares,
                             [&](const auto& name) { return wanted.contains(name); }))
      continue;
    wanted.insert(each->uses.begin(), each->uses.end());
    kept.push_back(*each);
  }
  std::ranges::reverse(kept);
  return kept;
}

std::string pack(const std::vector<Encoded>& library) {
  std::string out;
  for (const Encoded& declaration : library) {
    write_names(out, declaration.declares);
    write_names(out, declaration.uses);
    write_text(out, declaration.body);
  }
  return out;
}

std::vector<Encoded> unpack(std::string_view packed) {
  std::vector<Encoded> library;
  for (Bytes bytes("library", packed); bytes.left() > 0;)
    library.push_back({read_names(bytes), read_names(bytes), std::string(bytes.text())});
  return library;
}

}  // namespace fpcc::logic
