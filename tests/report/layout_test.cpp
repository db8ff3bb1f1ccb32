// Any code at all is divided and drawn, and any outline is read or refused.
#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <set>

#include "producer/report/layered_layout.hpp"
#include "producer/report/outline_text.hpp"
#include "producer/report/pages.hpp"
#include "producer/report/routines.hpp"
#include "tests/support/scratch.hpp"

namespace fpcc::report {
namespace {

Module random_code(std::mt19937& random, Word size) {
  Segment code{Region::code, image_start / 4, size};
  constexpr std::array kinds{Opcode::beq, Opcode::beq, Opcode::beq, Opcode::br,
                             Opcode::mov, Opcode::adr, Opcode::call};
  for (Word at = 0; at < size; ++at) {
    const auto distance = static_cast<std::int32_t>(random() % (size + 4) - 2 - at);
    const Opcode kind = kinds.at(random() % (kinds.size() - (at % 64 == 0 ? 0 : 1)));
    const auto word = encode({.opcode = kind, .number = distance});
    code.words.push_back(word && random() % 10 > 0 ? *word : static_cast<Word>(random()));
  }
  return {{code}};
}

Outline small_outline() {
  const OutlinedPoint point{1,           {"0 < n"}, {"i < n"}, true, {{"it must hold", "0 < n"}},
                            {"i is r3"}, {0}};
  return {image_start / 4,
          "sandbox",
          {{"a.c", "one\ntwo\n"}},
          {{0, 1}, {0, 2}},
          {{-1, "import"}, {0, "f"}},
          {{0, "f", "f()", {point}}}};
}

}  // namespace

TEST_CASE("boxes never overlap, and forward arrows run downward") {
  std::mt19937 random(1);
  for (int round = 0; round < 60; ++round) {
    Picture picture;
    const std::size_t count = 1 + random() % 30;
    for (std::size_t i = 0; i < count; ++i)
      picture.boxes.push_back(
          {static_cast<int>(50 + random() % 150), static_cast<int>(20 + random() % 40)});
    for (std::size_t i = 0; i < count; ++i) {
      if (i > 0) picture.arrows.push_back({random() % i, i});
      const std::size_t to = random() % count;
      picture.arrows.push_back({i, to, to <= i});
    }
    lay_out(picture);
    for (const Box& a : picture.boxes) {
      CHECK(
          (a.left >= 0 && a.left + a.width <= picture.width && a.top + a.height <= picture.height));
      const auto meets = [&](const Box& b) {
        return a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height &&
               b.top < a.top + a.height;
      };
      CHECK(std::ranges::count_if(picture.boxes, meets) == 1);
    }
    for (const Arrow& arrow : picture.arrows)
      if (!arrow.is_back) CHECK(picture.boxes[arrow.from].top < picture.boxes[arrow.to].top);
  }
}

TEST_CASE(
    "every instruction of random code is in one block, and every jump goes to the start of one") {
  std::mt19937 random(2);
  for (const Word size : {1U, 2U, 5U, 20U, 60U, 200U, 1500U}) {
    const Module module = random_code(random, size);
    const std::vector<Outline> none;
    const AnnotatedCode code(module, none);
    std::set<Address> starts;
    std::set<Address> targets;
    Address next = module.segments[0].base;
    for (const Routine& routine : routines_of(code, size)) {
      for (const Block& block : routine.blocks) {
        CHECK(std::exchange(next, block.last + 1) == block.first);
        starts.insert(block.first);
        for (const Exit& exit : block.exits)
          if (code.word_at(exit.to)) targets.insert(exit.to);
      }
    }
    CHECK(next == module.segments[0].base + size);
    CHECK(std::ranges::includes(starts, targets));
    CHECK_HAS(proof_page({.module = module}), ("id=\"i" + address_text(next - 1)).c_str());
  }
}

TEST_CASE("the outline's format stays as it is") {
  using namespace std::string_view_literals;
  const std::string_view note =
      "\1\11\7sandbox\3a.c\6import\1f\3f()\0050 < n\5i < n\14it must hold\7i is r3"
      "\1\200\200\200\40\0\1\1\10one\ntwo\n\2\0\1\0\2\2\1\2\0\3\1\0\3\4\1\1\1\5\1\6\1\1\7\5\1\10\1\0"sv;
  CHECK((write_outlines({small_outline()}) == note));
  CHECK((read_outlines(note) == std::vector{small_outline()}));
}

TEST_CASE("a damaged outline is refused or shown") {
  std::mt19937 random(3);
  const Module module = random_code(random, 2);
  const std::string note = write_outlines({small_outline()});
  int refused = 0;
  for (std::size_t at = 0; at < note.size(); ++at) {
    CHECK_FAILS(malformed, read_outlines(note.substr(0, at)), "the outline, byte");
    for (const char byte : {'\0', '\2', '\x7f', '\xff'}) {
      std::string damaged = note;
      damaged[at] = byte;
      try {
        const std::vector<Outline> outlines = read_outlines(damaged);
        CHECK(proof_page({.module = module, .outlines = outlines}).ends_with("</html>\n"));
        CHECK(outline_text(module, outlines).find('\x7f') == std::string::npos);
      } catch (const Error& error) {
        refused += error.failure == Failure::malformed ? 1 : 0;
      }
    }
  }
  CHECK(refused > 50);
}

TEST_CASE("a huge source is left out of the outline") {
  Outline outline = small_outline();
  outline.files[0].text.resize(std::size_t{17} << 20, ' ');
  const Outline kept = read_outlines(write_outlines({outline})).at(0);
  CHECK(kept.files[0].text.empty());
  CHECK((kept.procedures == outline.procedures));
}

}  // namespace fpcc::report
