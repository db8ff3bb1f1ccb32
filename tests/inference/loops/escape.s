# Each byte takes one, two or four in the output, and nothing tests the room that is left.
# finds loop: r4 <= 4 * r3
.ifndef FAULT
.entry escape(r0 from: const u8[n], r1 n: u32, r2 to: u8[4 * n]) -> (r0 made: u32)
.else
.entry escape(r0 from: const u8[n], r1 n: u32, r2 to: u8[3 * n]) -> (r0 made: u32)
.endif
  MOV r3 := 0
  MOV r4 := 0
loop:
  BGE (r3 >= r1) done
  LDB r5 := m(r0 + r3)
  ADDW r3 := r3 + 1
  BEQ (r5 = 10) two
  BLT (r5 < 9) four
  STB m(r2 + r4) := r5            # unsafe with FAULT
  ADDW r4 := r4 + 1
  BR loop
two:
  ADDW r6 := r2 + r4
  STH m(r6 + 0) := r5             # unsafe with FAULT
  ADDW r4 := r4 + 2
  BR loop
four:
  ADDW r6 := r2 + r4
  STW m(r6 + 0) := r5             # unsafe with FAULT
  ADDW r4 := r4 + 4
  BR loop
done:
  MOV r0 := r4
  RET
