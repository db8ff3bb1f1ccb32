# Recursion over the two halves of a buffer, with a loop over the short ones.
.entry halves(r0 a: const u32[n], r1 n: u32)
  MOV r2 := 0x10010
  BLT (r31 < r2) full
  SUB r31 := r31 - 12
  STW m(r31 + 8) := r7
again:
  BLT (r1 < 2) done
  STW m(r31 + 0) := r0
  STW m(r31 + 4) := r1
  SHR r1 := r1 >> 1
  CALL halves                     # unsafe with FAULT
  LDW r0 := m(r31 + 0)
  LDW r1 := m(r31 + 4)
  SHR r2 := r1 >> 1
.ifndef FAULT
  SUBW r1 := r1 - r2
.endif
  SHL r2 := r2 << 2
  ADDW r0 := r0 + r2
  LDW r3 := m(r0 + 0)             # unsafe with FAULT
  BR again
done:
  LDW r7 := m(r31 + 8)
  ADD r31 := r31 + 12
  RET
full:
  TRAP 1
