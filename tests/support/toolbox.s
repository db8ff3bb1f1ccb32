# Small entry points that show what a sandbox keeps, hides and stops.

.entry empty()
  RET

.entry divide(r0 a: i32, r1 b: i32) -> (r2 quotient: i32, r3 remainder: i32)
  DIVS r2 := r0 / r1
  REMS r3 := r0 % r1
  RET

# Adds one to a counter in the data, and then traps if asked to.
.entry count(r0 fails: u8) -> (r0 calls: u32)
  ADR r1 := counter
  LD r2 := m(r1 + 0)
  ADDC r2 := r2 + 1
  ST m(r1 + 0) := r2
  BNE (r0 != 0) fail
  MOV r0 := r2
  RET
fail:
  TRAP 7

.entry spin()
again:
  BR again

.entry swap_stack(r0 next: u32) -> (r1 previous: u32)
    stack 4
  LDW r1 := m(r31 - 4)
  STW m(r31 - 4) := r0
  RET

.entry swap_heap(r0 next: u32) -> (r1 previous: u32)
  LD r1 := m(r8 + 0)
  ST m(r8 + 0) := r0
  RET

.entry swap_register(r0 next: u32) -> (r1 previous: u32)
  MOV r1 := r20
  MOV r20 := r0
  RET

.entry negate(r0 to: i16[2], r1 from: const i16[2])
  MOV r3 := 0
  LDSH r2 := m(r1 + 0)
  SUBW r2 := r3 - r2
  STH m(r0 + 0) := r2
  LDSH r2 := m(r1 + 2)
  SUBW r2 := r3 - r2
  STH m(r0 + 2) := r2
  RET

.entry last(r0 bytes: const u8[n], r1 n: u32) -> (r0 byte: u32)
    requires 0 < n
  ADD r0 := r0 + r1
  LDB r0 := m(r0 - 1)
  RET

.entry churn(r0 rounds: u32) -> (r1 state: u32)
  MOV r1 := 1
mix:
  BEQ (r0 = 0) mixed
  MULW r1 := r1 * 31421
  XOR r1 := r1 ^ r0
  SUB r0 := r0 - 1
  BR mix
mixed:
  RET

.data
counter:
  .word 100
