// Expressions have no side effects and cannot overflow; statements have one side effect each.
#include "tests/c_language/generator.hpp"

#include <random>
#include <utility>
#include <vector>

namespace fpcc::testing {
namespace {

using Text = std::string;

class Generator {
 public:
  Generator(unsigned seed, Text name) : random_(seed), name_(std::move(name)) {}

  Text program(int statements) {
    Text text = fill(
        "struct $_record { signed char small; unsigned bits : 5; int sign : 7; long long wide; "
        "unsigned short list[3]; };\n"
        "static const short $_table[8] = {#, #, #, [5] = #, #};\n"
        "static unsigned $_total = #;\n"
        "static unsigned $_walk(unsigned n, unsigned x) { return n == 0 ? x : $_walk(n - 1, x * 3 "
        "+ n) ^ n; }\n"
        "static struct $_record $_bump(struct $_record r, int by) { r.small = by; r.bits += 3; "
        "r.list[1]++; return r; }\n");
    places_ = {"x", "y", "*p"};
    text +=
        fill("static T $_help(T x, T y, unsigned *p) {\n") + block(2, 1) + fill("return E;\n}\n");
    text += "/*@ requires \\valid(cells + (0 .. 7)); */\n" +
            fill("unsigned $(unsigned a, int b, unsigned *cells) {\n");
    places_ = {"a", "b"};
    for (int i = 0; i < 5; ++i) {
      text += fill("T v" + std::to_string(i) + " = E;\n");
      places_.push_back('v' + std::to_string(i));
    }
    text += fill(
        "unsigned spare = #; T array[5] = {E, E}; struct $_record r = {E, .wide = E}, s = {0};\n");
    places_.insert(places_.end(), {"spare", "r.small", "r.bits", "r.sign", "r.wide", "s.list[1]",
                                   "s.sign", "array[1]", "cells[2]", name_ + "_total"});
    is_main_ = true;
    text += block(statements, 2) + "unsigned long long sum = 0;\n";
    for (const Text& place : places_) text += "sum = sum * 31 + " + place + ";\n";
    return text + "return sum ^ sum >> 32;\n}\n";
  }

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  Text one_of(const std::vector<Text>& choices) { return choices[below(choices.size())]; }

  Text number() {
    if (below(2) == 0) return std::to_string(below(40));
    return one_of({"127", "128", "255", "256", "65535", "65536", "-1", "-128", "-32768",
                   "2147483647", "2147483648u", "4294967295u", "0x100000000ll",
                   "0xffffffffffffffffull", "0x7fffffffffffffffll",
                   std::to_string(random_()) + 'u'});
  }

  Text place(int depth) {
    if (!is_main_ || depth <= 0 || below(3) != 0) return one_of(places_);
    return fill(one_of({"cells[(unsigned)E % 8]", "array[(unsigned)E % 5]", "*(cells + (E & 7))",
                        "s.list[(unsigned char)E % 3]"}),
                depth - 1);
  }

  Text expression(int depth) {
    if (depth <= 0 || below(6) == 0) return below(4) == 0 ? '(' + number() + ')' : place(depth);
    static const std::vector<Text> forms{"(unsigned)E + (unsigned)E",
                                         "(unsigned)E - (unsigned)E",
                                         "(unsigned)E * (unsigned)E",
                                         "E & E",
                                         "E | E",
                                         "E ^ E",
                                         "~E",
                                         "!E",
                                         "(unsigned long long)E + E",
                                         "(unsigned long long)E - E",
                                         "(unsigned long long)E * E",
                                         "(short)E * (signed char)E",
                                         "(short)E - (unsigned short)E",
                                         "(long long)(int)E * (int)E",
                                         "(long long)(int)E + (unsigned)E",
                                         "-(short)E",
                                         "(unsigned)E / ((unsigned)E | 1)",
                                         "(unsigned)E % ((unsigned char)E + 1)",
                                         "(int)E / ((int)(E & 127) + 1)",
                                         "(int)E % (-2 - (int)(E & 63))",
                                         "(int)E / 8",
                                         "(int)E % 10",
                                         "(unsigned long long)E / (E | 1)",
                                         "(unsigned long long)E % ((unsigned)E | 1)",
                                         "(long long)E / ((long long)(E >> 1 & 0x7ffffffffll) + 1)",
                                         "(long long)E % -1000003",
                                         "(unsigned)E << (E & 31)",
                                         "E >> (E & 31)",
                                         "(unsigned long long)E << (E & 63)",
                                         "(long long)E >> (E & 63)",
                                         "(unsigned long long)E >> 37",
                                         "E < E",
                                         "E <= E",
                                         "E > E",
                                         "E >= E",
                                         "E == E",
                                         "E != E",
                                         "E && E",
                                         "E || E",
                                         "E ? E : E",
                                         "(T)E",
                                         "(T)E",
                                         "(_Bool)E",
                                         "$_table[E & 7]"};
    return '(' + fill(one_of(forms), depth - 1) + ')';
  }

  // E is an expression, P a place, T a type, @ a block, # a number and $ the program's name.
  Text fill(const Text& form, int depth = 2) {
    Text text;
    for (const char c : form) {
      switch (c) {
        case 'E': text += expression(depth); break;
        case 'P': text += place(1); break;
        case 'T':
          text += one_of({"signed char", "unsigned char", "short", "unsigned short", "int", "int",
                          "unsigned", "unsigned", "long long", "unsigned long long"});
          break;
        case '@':
          text += "{\n" + block(1 + static_cast<int>(below(2)), nesting_ - 1) + "}\n";
          break;
        case '#': text += number(); break;
        case '$': text += name_; break;
        default: text += c;
      }
    }
    return text;
  }

  Text statement(int nesting) {
    const int outer = std::exchange(nesting_, nesting);
    const Text label = "label" + std::to_string(labels_++);
    std::vector<Text> forms{"P = E;",
                            "P = E;",
                            "P ^= E;",
                            "P += (unsigned long long)E;",
                            "P *= (unsigned long long)E;",
                            "P >>= E & 7;",
                            "P /= (int)(E & 15) + 1;"};
    if (is_main_)
      forms.insert(forms.end(), {"{ unsigned long long got = $_help(E, E, &spare); P = got; }",
                                 "P = $_walk(E & 3, E);", "s = $_bump(r, E);", "r = s;",
                                 "{ unsigned *p = E ? &spare : cells + 1; *p++ += E; }",
                                 "{ unsigned char old = r.bits++; P = old; }"});
    if (nesting > 0)
      forms.insert(forms.end(), {"if (E) @", "if (E) @ else @",
                                 "for (int i = 0; i < 3; i++) { if (E) continue; @ if (E) break; }",
                                 "{ unsigned char left = E & 3; while (left--) @ }",
                                 "{ int turn = 0; do @ while (++turn < 2 && E); }",
                                 "switch (E & 3) { case 0: @ case 1: break; default: @ case 3: @ }",
                                 "{ int turn = 0; if (E) goto " + label +
                                     "; while (turn++ < 2) { @ " + label + ": @ } }"});
    Text text = fill(one_of(forms)) + '\n';
    nesting_ = outer;
    return text;
  }

  Text block(int statements, int nesting) {
    Text text;
    for (; statements > 0; --statements) text += statement(nesting);
    return text;
  }

  std::mt19937 random_;
  Text name_;
  std::vector<Text> places_;
  bool is_main_ = false;
  int nesting_ = 0;
  int labels_ = 0;
};

}  // namespace

std::string random_program(unsigned seed, const std::string& name, int statements) {
  return Generator(seed, name).program(statements);
}

}  // namespace fpcc::testing
