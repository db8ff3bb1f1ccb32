// Wrong bytecode is refused at its line.
#include <doctest/doctest.h>

#include "tests/support/modules.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

void check_all(Failure failure, const std::string& start, const Cases& cases) {
  for (const auto& [text, message] : cases) {
    const std::string source = start + text;
    CAPTURE(source);
    CHECK_HAS(message_of(failure, [&] { return module("t.stk", source); }), message.c_str());
  }
}

const std::string header = "export f: (x: int; int; true -> x: int; int; true)\nf:\n";

}  // namespace

TEST_CASE("what would get the machine stuck") {
  check_all(
      Failure::rejected, header,
      {{"binop +\nret", "t.stk:3:1: stack underflow"},
       {"pop x\nret", "t.stk:4:1: stack underflow"},
       {"pop x\ncall f\nret", "t.stk:4:1: stack underflow"},
       {"pushc true\nbinop +\nret", "t.stk:4:1: type error: expected int on the stack"},
       {"pushc true\nbinop =\nret", "t.stk:4:1: type error: expected bool"},
       {"brtrue f\nret", "t.stk:3:1: type error: expected bool"},
       {"unop not\nret", "t.stk:3:1: type error"},
       {"dup\nret", "t.stk:4:1: type error: this returns with (x: int; int, int)"},
       {"pushc false\npop x\nret", "t.stk:5:1: type error: this returns with (x: bool; int)"},
       {"pushc false\npop x\ncall f\nret", "t.stk:5:1: type error: 'f' expects 'x' to be int"},
       {"dup\nbr f", "t.stk:4:1: type error: this reaches line 3 with (x: int; int, int)"},
       {"pushv y\nret", "t.stk:3:1: undefined variable: 'y'"},
       {"pop y\nret", "t.stk:3:1: undefined variable: 'y'"},
       {"call g\nret\nimport g: (y: int; -; true -> y: int; -; true)", "t.stk:3:1: undefined"},
       {"br 7", "t.stk:3:4: a jump out of the program"},
       {"ret\ncall g", "t.stk:4:6: a jump out of the program"},
       {"unop -", "t.stk:3:1: a jump out of the program"},
       {"pushc false\nbrtrue f", "t.stk:4:1: a jump out of the program"},
       {"1: unop -\n3: ret", "t.stk:3:4: a jump out of the program"},
       {"call g\ng: ret", "t.stk:3:1: a label that is called needs a type"}});
}

TEST_CASE("assertions that are false or ill typed") {
  check_all(Failure::rejected, "export f: ",
            {{"(-; int; true -> -; int; s(0) > 0)\nf: ret", "t.stk:2: false under policy"},
             {"(-; int; s(1) > 0 -> -; int; true)\nf: ret", "t.stk:1:20: stack underflow"},
             {"(-; int; s(0) -> -; int; true)\nf: ret", "type error: expected bool, found int"},
             {"(-; bool; s(0) < 1 -> -; bool; true)\nf: ret", "type error: expected int"},
             {"(-; -; y = 1 -> -; -; true)\nf: ret", "undefined variable: 'y'"},
             {"(-; int; s(0) > 0 -> -; int; true)\nf: unop -\ncall f\nret", "t.stk:3: false"}});
  CHECK_NOTHROW(
      module("t.stk",
             "export f: forall p: bool, a: int. (-; int, bool; s(0) = p and s(1) = a - 1 ->"
             "-; int, bool; (p implies not s(0)) and (s(0) or p) and s(1) < a)\n"
             "f: unop not\nret"));
  CHECK_NOTHROW(module("t.stk", "export f: (-; -; true -> -; int; false)\nf: halt"));
}

TEST_CASE("what cannot be read") {
  check_all(Failure::unusable, header,
            {{"push 1", "t.stk:3:1: expected an instruction"},
             {"pushc 2147483648", "t.stk:3:7"},
             {"binop ^", "expected one of + -"},
             {"ret 1", "t.stk:3:5"},
             {"", "t.stk:2:1: no instruction follows"},
             {"f: ret", "the label 'f' is already defined"},
             {"ret\nexport g: (-;-;true -> -;-;true)", "no instruction has the label 'g'"},
             {"g: ret\nimport g: (-;-;true -> -;-;true)", "is imported, and labels an instruction"},
             {"ret\naux b: int", "nothing is imported"}});
  check_all(Failure::unusable, "",
            {{"", "nothing is exported"},
             {"export f: (-; -; true", "expected '->'"},
             {"export f: (x: int; -; true -> -; -; true)", "must name the same variables"},
             {"export f: (x: int, x: int; -; true -> -; -; true)", "'x' is already declared"},
             {"export f: (s1: int; -; true -> -; -; true)", "names of the stack's items"},
             {"export f: forall a: int. (-; int; s(0) > a -> -; int; true)", "must fix 'a'"},
             {"export f: (-; -; " + std::string(5000, '('), "nested too deeply"}});
}
