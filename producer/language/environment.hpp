// The constants that proof text can name: the trusted ones, then those declared so far.
#pragma once

#include <map>
#include <set>

#include "producer/language/structure.hpp"
#include "producer/logic/declaration.hpp"

namespace fpcc::language {

using Names = std::set<std::string, std::less<>>;

enum class Role : std::uint8_t { plain, family, constructor, eliminator };

struct Constant {
  Term type = nullptr;
  Term value = nullptr;  // of a definition
  Role role = Role::plain;
  // The next four describe the inductive family, in each of its three roles.
  std::string family{};
  std::size_t parameters = 0;
  std::size_t indices = 0;
  std::vector<std::string> constructors{};
  std::vector<bool> recursive{};  // for each field of a constructor
  std::size_t order = 0;          // later definitions are unfolded first
  std::vector<bool> implicit{};   // for each leading argument
  bool is_primitive = false;

  // In a constructor's case of an eliminator: the fields, then a result for each recursive one.
  [[nodiscard]] std::size_t case_binders() const;
  // Among an eliminator's arguments.
  [[nodiscard]] std::size_t subject_index() const {
    return parameters + 1 + constructors.size() + indices;
  }
};

class Environment {
 public:
  [[nodiscard]] const Constant* find(std::string_view name) const;
  [[nodiscard]] const Constant* find_head(Term term) const;  // null unless the head is a constant
  [[nodiscard]] const Constant* find_head(Term term, Role role) const;
  [[nodiscard]] const Constant& at(std::string_view name) const;
  Constant& at(std::string_view name);

  // An inductive also adds its constructors and eliminators. Nothing is checked here.
  void add(const logic::Declaration& declaration);
  void mark_all_primitive() {
    for (auto& [name, constant] : constants_) constant.is_primitive = true;
  }

  Names transparent;  // the definitions that `arith` unfolds

 private:
  void add(const std::string& name, Constant constant);
  void add_inductive(const logic::Declaration& declaration);

  std::map<std::string, Constant, std::less<>> constants_;
};

}  // namespace fpcc::language
