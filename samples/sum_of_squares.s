# Computes a*a + b*b with a subroutine. A result that does not fit in a word is a clean stop.

.entry sum_of_squares(r0 a: u32, r1 b: u32) -> (r0 sum: u32)
    stack 8
  SUB r31 := r31 - 8              # the stack grows down from r31
  STW m(r31 + 4) := r7            # CALL overwrites the return address
  CALL square
  STW m(r31 + 0) := r0
  MOV r0 := r1
  CALL square
  LDW r1 := m(r31 + 0)
  ADD r0 := r0 + r1
  LDW r7 := m(r31 + 4)
  ADDC r31 := r31 + 8
  RET

square:
  MUL r0 := r0 * r0
  RET
