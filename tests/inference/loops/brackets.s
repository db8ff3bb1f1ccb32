# A state machine with a stack: in state 2 the depth is known not to be 0.
.entry brackets(r0 p: const u8[n], r1 n: u32)
    stack 68
  SUB r31 := r31 - 68
  STW m(r31 + 64) := r7
  MOV r2 := 0
  MOV r3 := 0
  MOV r4 := 0
  MOV r10 := 64
loop:
  BEQ (r2 = r1) done
  LDB r7 := m(r0 + r2)
  ADDW r2 := r2 + 1
  BEQ (r3 = 2) pop
  BEQ (r7 = 1) push
  MOV r3 := 1
.ifndef FAULT
  BEQ (r4 = 0) loop
.endif
  MOV r3 := 2
  BR loop
push:
  BEQ (r4 = r10) done
  STB m(r31 + r4) := r7
  ADDW r4 := r4 + 1
  BR loop
pop:
  SUBW r4 := r4 - 1
  LDB r7 := m(r31 + r4)           # unsafe with FAULT
  MOV r3 := 0
  BR loop
done:
  LDW r7 := m(r31 + 64)
  RET
