# The contents of a constant table bound the next index into it.
# finds loop: r2 <= 3
.entry automaton(r0 text: const u8[n], r1 n: u32) -> (r0 state: u32)
  MOV r2 := 0
  MOV r3 := 0
  ADRB r4 := moves
loop:
  BGE (r3 >= r1) done
  LDB r5 := m(r0 + r3)
  MOV r6 := 0
  SUBW r9 := r5 - 48
  BLE (r9 <= 9) known
  MOV r6 := 1
  BEQ (r5 = 9) known
  MOV r6 := 3
known:
  SHL r9 := r2 << 2
  ADDW r9 := r9 + r6
  LDB r2 := m(r4 + r9)            # unsafe with FAULT
  ADDW r3 := r3 + 1
  BR loop
done:
  MOV r0 := r2
  RET
.constants
moves:
  .byte 1, 0, 0, 0, 2, 0, 1, 1, 3, 0, 2, 2
.ifndef FAULT
  .byte 3, 0, 3, 3
.else
  .byte 4, 0, 3, 3
.endif
