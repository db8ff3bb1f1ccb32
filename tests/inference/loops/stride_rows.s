# Counts the rows down, and moves by a row's size.
.entry first_column(r0 cells: const u32[height * width], r1 height: u32, r2 width: u32)
.ifndef FAULT
  BEQ (r2 = 0) done
.endif
  SHL r3 := r2 << 2
loop:
  BEQ (r1 = 0) done
  LDW r4 := m(r0 + 0)             # unsafe with FAULT
  ADDW r0 := r0 + r3
  SUBW r1 := r1 - 1
  BR loop
done:
  RET
