// The address space and the reserved registers, as policy/logic/theorem.logic defines them.
#pragma once

#include <cstdint>

namespace fpcc {

using Word = std::uint32_t;

constexpr Word machine_version = 1;

constexpr Word register_count = 32;
constexpr Word return_register = 7;
constexpr Word allocation_register = 8;
constexpr Word stack_register = 31;

constexpr Word exit_address = 1;  // in words

// In bytes.
constexpr std::uint64_t stack_floor = 0x10000;
constexpr std::uint64_t image_start = 0x10000000;
constexpr std::uint64_t arguments_start = 0x20000000;
constexpr std::uint64_t arguments_end = 0xffff0000;
constexpr std::uint64_t heap_floor = 0x100000000;
constexpr std::uint64_t heap_end = 0x400020000;

}  // namespace fpcc
