# Two cursors at different speeds, an end pointer and a constant table.
# finds loop: 2 * from + r2 == to + 2 * r0
.entry to_hex(r0 from: const u8[n], r1 n: u32, r2 to: u8[2 * n]) -> (r0 zero: u32)
  ADDW r3 := r0 + r1
  ADRB r4 := digits
loop:
  BEQ (r0 = r3) done
  LDB r5 := m(r0 + 0)
  SHR r6 := r5 >> 4
  LDB r6 := m(r4 + r6)
  STB m(r2 + 0) := r6
  AND r6 := r5 & 15
  LDB r6 := m(r4 + r6)
  STB m(r2 + 1) := r6
  ADDW r2 := r2 + 2
  ADDW r0 := r0 + 1
  BR loop
done:
.ifdef FAULT
  STB m(r2 + 0) := r1             # unsafe with FAULT
.endif
  RET
.constants
digits:
  .ascii "0123456789ABCDEF"
