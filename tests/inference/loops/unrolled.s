# Four elements a turn up to a masked length, and then the rest.
# finds four: r0 + 16 <= a + 4 * r2
.entry unrolled(r0 a: const u32[n], r1 n: u32)
.ifndef FAULT
  MOV r2 := -4
.else
  MOV r2 := -2
.endif
  AND r2 := r1 & r2
  AND r5 := r1 & 3
  MOV r3 := 0
  BEQ (r2 = 0) rest
four:
  LDW r4 := m(r0 + 12)            # unsafe with FAULT
  ADDW r0 := r0 + 16
  ADDW r3 := r3 + 4
  BNE (r3 != r2) four
rest:
  BEQ (r5 = 0) done
  LDW r4 := m(r0 + 0)             # unsafe with FAULT
  ADDW r0 := r0 + 4
  SUBW r5 := r5 - 1
  BR rest
done:
  RET
