# A row-major index, computed afresh for each element.
.entry columns(r0 cells: const u32[height * width], r1 height: u32, r2 width: u32, r3 sums: u32[width]) -> (r0 zero: u32)
    requires height <= 4096 && width <= 4096
  MOV r4 := 0
row:
  BGE (r4 >= r1) done
  MOV r5 := 0
column:
  BGE (r5 >= r2) next
.ifndef FAULT
  MULW r6 := r4 * r2
.else
  MULW r6 := r4 * r1
.endif
  ADDW r6 := r6 + r5
  LDW r6 := m(r0 + 4*r6)          # unsafe with FAULT
  STW m(r3 + 4*r5) := r6
  ADDW r5 := r5 + 1
  BR column
next:
  ADDW r4 := r4 + 1
  BR row
done:
  RET
