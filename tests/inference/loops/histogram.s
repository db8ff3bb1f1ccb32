# An index whose range comes through a division, in a loop that tests at the bottom.
# finds loop: r3 < n
.entry histogram(r0 samples: const u32[n], r1 n: u32, r2 bins: u32[50]) -> (r0 zero: u32)
  BEQ (r1 = 0) done
  MOV r3 := 0
.ifndef FAULT
  MOV r9 := 5000
.else
  MOV r9 := 5001
.endif
loop:
  LDW r4 := m(r0 + 4*r3)
  BGE (r4 >= r9) next
  DIVU r4 := r4 / 100
  LDW r5 := m(r2 + 4*r4)          # unsafe with FAULT
  ADDW r5 := r5 + 1
  STW m(r2 + 4*r4) := r5          # unsafe with FAULT
next:
  ADDW r3 := r3 + 1
  BNE (r3 != r1) loop
done:
  RET
