# A cursor that steps by 4 until it equals an end pointer.
# finds loop: (r0 - a) % 4 == 0
.entry word_cursor(r0 a: const u32[n], r1 n: u32) -> (r0 sum: u32)
  SHL r1 := r1 << 2
  ADDW r1 := r0 + r1
  MOV r2 := 0
loop:
  BEQ (r0 = r1) done
  LDW r3 := m(r0 + 0)             # unsafe with FAULT
  ADDW r2 := r2 + r3
.ifndef FAULT
  ADDW r0 := r0 + 4
.else
  ADDW r0 := r0 + 8
.endif
  BR loop
done:
  MOV r0 := r2
  RET
