# A length test sets a flag, which guards a read after a loop.
# finds short: r3 <= 0 || 12 <= n
.entry late_flag(r0 p: const u8[n], r1 n: u32, r2 mode: u32) -> (r0 score: u32)
  MOV r3 := 0
.ifndef FAULT
  BLT (r1 < 12) short
.else
  BLT (r1 < 11) short
.endif
  MOV r3 := 1
short:
  MOV r4 := 0
  MOV r5 := 0
loop:
  BGE (r4 >= r1) after
  LDB r6 := m(r0 + r4)
  SEQ r6 := r6 = r2
  ADDW r5 := r5 + r6
  ADDW r4 := r4 + 1
  BR loop
after:
  BEQ (r3 = 0) done
  BEQ (r2 = 0) done
  LDB r5 := m(r0 + 11)            # unsafe with FAULT
done:
  MOV r0 := r5
  RET
