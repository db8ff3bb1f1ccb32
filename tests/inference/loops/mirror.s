# Reverses in place through a subroutine, with the return address kept on the stack.
.entry mirror(r0 a: i32[n], r1 n: u32) -> (r0 zero: u32)
    stack 4
  SUB r31 := r31 - 4
  STW m(r31 + 0) := r7
  MOV r10 := r0
  MOV r11 := r1
  MOV r12 := 0
loop:
  SHR r2 := r11 >> 1
  BGE (r12 >= r2) done
  SHL r0 := r12 << 2
  ADDW r0 := r10 + r0
  SUBW r1 := r11 - r12
.ifndef FAULT
  SUBW r1 := r1 - 1
.endif
  SHL r1 := r1 << 2
  ADDW r1 := r10 + r1
  CALL exchange
  ADDW r12 := r12 + 1
  BR loop
done:
  LDW r7 := m(r31 + 0)
  ADD r31 := r31 + 4
  RET
exchange:
  LDW r2 := m(r0 + 0)
  LDW r3 := m(r1 + 0)             # unsafe with FAULT
  STW m(r0 + 0) := r3
  STW m(r1 + 0) := r2             # unsafe with FAULT
  RET
