// The guest code is what a simple compiler would make of the C++ above it.
#include "tests/bench_machine/workloads.hpp"

namespace fpcc::test {
namespace {

using enum Opcode;

Word hash(std::uint8_t* bytes, std::uint8_t*, Word size) {
  Word sum = 0;
  for (Word i = 0; i < size; ++i) sum = (sum ^ bytes[i]) * 16777619;
  return sum;
}

Words hash_words() {
  return {with_number(mov, 0, 0),       with_number(mov, 4, 0),
          with_number(mov, 6, 0x193),   with_immediate(high, 6, 6, 0x100),
          with_register(ldb, 5, 1, 4),  with_register(bit_xor, 0, 0, 5),
          with_register(mulw, 0, 0, 6), with_immediate(addw, 4, 4, 1),
          branch(bgt, 3, 4, -4),        return_word()};
}

Word histogram(std::uint8_t* bytes, std::uint8_t* second, Word size) {
  auto* counts = reinterpret_cast<Word*>(second);
  for (Word i = 0; i < size; ++i) ++counts[bytes[i]];
  return counts[0];
}

Words histogram_words() {
  return {
      with_number(mov, 4, 0),        with_register(ldb, 5, 1, 4),  with_register(ldw, 6, 2, 5),
      with_immediate(addw, 6, 6, 1), with_register(stw, 6, 2, 5),  with_immediate(addw, 4, 4, 1),
      branch(bgt, 3, 4, -5),         with_immediate(ldw, 0, 2, 0), return_word()};
}

Word insertion_sort(std::uint8_t* first, std::uint8_t* second, Word size) {
  const auto* from = reinterpret_cast<const Word*>(first);
  auto* to = reinterpret_cast<Word*>(second);
  for (Word i = 0; i < size; ++i) {
    const Word value = from[i];
    Word j = i;
    for (; j > 0 && to[j - 1] > value; --j) to[j] = to[j - 1];
    to[j] = value;
  }
  return to[0];
}

Words insertion_sort_words() {
  return {
      with_number(mov, 4, 0),        with_register(ldw, 0, 1, 4),   with_immediate(add, 5, 4, 0),
      with_immediate(beq, 5, 0, 7),  with_immediate(subw, 6, 5, 1), with_register(ldw, 9, 2, 6),
      branch(ble, 9, 0, 4),          with_register(stw, 9, 2, 5),   with_immediate(add, 5, 6, 0),
      with_immediate(bne, 5, 0, -5), with_register(stw, 0, 2, 5),   with_immediate(addw, 4, 4, 1),
      branch(bgt, 3, 4, -11),        with_immediate(ldw, 0, 2, 0),  return_word()};
}

// The sum of the elements of a matrix's square.
Word matrix_product(std::uint8_t* first, std::uint8_t*, Word size) {
  const auto* matrix = reinterpret_cast<const Word*>(first);
  Word sum = 0;
  for (Word i = 0; i < size; ++i) {
    for (Word j = 0; j < size; ++j) {
      for (Word k = 0; k < size; ++k) sum += matrix[i * size + k] * matrix[k * size + j];
    }
  }
  return sum;
}

Words matrix_product_words() {
  return {with_number(mov, 0, 0),          with_number(mov, 4, 0),
          with_number(mov, 5, 0),          with_register(mulw, 6, 4, 3),
          with_register(addw, 9, 6, 3),    with_immediate(add, 10, 5, 0),
          with_register(ldw, 11, 1, 6),    with_register(ldw, 12, 1, 10),
          with_register(mulw, 11, 11, 12), with_register(addw, 0, 0, 11),
          with_register(addw, 10, 10, 3),  with_immediate(addw, 6, 6, 1),
          branch(bgt, 9, 6, -6),           with_immediate(addw, 5, 5, 1),
          branch(bgt, 3, 5, -11),          with_immediate(addw, 4, 4, 1),
          branch(bgt, 3, 4, -14),          return_word()};
}

Word sieve(std::uint8_t*, std::uint8_t* marks, Word size) {
  Word primes = 0;
  for (Word i = 0; i < size; ++i) marks[i] = 1;
  for (Word i = 2; i < size; ++i) {
    if (marks[i] == 0) continue;
    ++primes;
    for (Word j = i + i; j < size; j += i) marks[j] = 0;
  }
  return primes;
}

Words sieve_words() {
  return {with_number(mov, 0, 0),
          with_number(mov, 4, 0),
          with_number(mov, 6, 1),
          with_register(stb, 6, 2, 4),
          with_immediate(addw, 4, 4, 1),
          branch(bgt, 3, 4, -2),
          with_number(mov, 4, 2),
          with_register(ldb, 6, 2, 4),
          with_immediate(beq, 6, 0, 8),
          with_immediate(addw, 0, 0, 1),
          with_register(addw, 5, 4, 4),
          branch(ble, 3, 5, 5),
          with_number(mov, 6, 0),
          with_register(stb, 6, 2, 5),
          with_register(addw, 5, 5, 4),
          branch(bgt, 3, 5, -2),
          with_immediate(addw, 4, 4, 1),
          branch(bgt, 3, 4, -10),
          return_word()};
}

// Through a pointer that the compiler cannot follow, or it would remove most of the calls.
Word fibonacci(std::uint8_t*, std::uint8_t*, Word n) {
  static volatile auto self = fibonacci;
  return n <= 1 ? n : self(nullptr, nullptr, n - 1) + self(nullptr, nullptr, n - 2);
}

Words fibonacci_words() {
  return {with_immediate(bgt, 3, 1, 3),
          with_immediate(add, 0, 3, 0),
          return_word(),
          with_immediate(subw, 31, 31, 8),
          with_immediate(stw, 7, 31, 0),
          with_immediate(stw, 3, 31, 4),
          with_immediate(subw, 3, 3, 1),
          with_number(call, 7, -7),
          with_immediate(ldw, 3, 31, 4),
          with_immediate(stw, 0, 31, 4),
          with_immediate(subw, 3, 3, 2),
          with_number(call, 7, -11),
          with_immediate(ldw, 3, 31, 4),
          with_register(addw, 0, 0, 3),
          with_immediate(ldw, 7, 31, 0),
          with_immediate(addw, 31, 31, 8),
          return_word()};
}

}  // namespace

std::vector<Workload> loop_workloads() {
  return {{"hash", 4096, hash_words(), hash},
          {"histogram", 4096, histogram_words(), histogram},
          {"insertion sort", 2000, insertion_sort_words(), insertion_sort},
          {"matrix product", 60, matrix_product_words(), matrix_product},
          {"sieve", 16000, sieve_words(), sieve},
          {"fibonacci", 22, fibonacci_words(), fibonacci}};
}

Words packet_filter() {
  return {with_number(mov, 4, 34),
          branch(bgt, 4, 3, 22),
          with_immediate(ldh, 0, 1, 12),
          with_immediate(swap, 0, 0, 16),
          with_number(mov, 4, 0x800),
          branch(bne, 0, 4, 18),
          with_immediate(ldb, 0, 1, 23),
          with_immediate(bne, 0, 6, 16),
          with_immediate(ldh, 0, 1, 20),
          with_immediate(swap, 0, 0, 16),
          with_immediate(bit_and, 0, 0, 0x1fff),
          with_immediate(bne, 0, 0, 12),
          with_immediate(ldb, 5, 1, 14),
          with_immediate(bit_and, 5, 5, 15),
          with_immediate(shl, 5, 5, 2),
          with_immediate(add, 4, 5, 18),
          branch(bgt, 4, 3, 7),
          with_immediate(add, 4, 5, 16),
          with_register(ldb, 0, 1, 4),
          with_immediate(bne, 0, 0, 4),
          with_immediate(add, 4, 5, 17),
          with_register(ldb, 0, 1, 4),
          with_immediate(beq, 0, 22, 3),
          with_number(mov, 0, 0),
          return_word(),
          with_number(mov, 0, 1),
          return_word()};
}

}  // namespace fpcc::test
