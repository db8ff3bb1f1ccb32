# One cursor through all the rows, so that its invariant has a product.
# finds row: r0 == cells + 4 * (r4 * width)
.entry total(r0 cells: const u32[height * width], r1 height: u32, r2 width: u32) -> (r0 sum: u32)
  MOV r4 := 0
  MOV r9 := 0
row:
.ifndef FAULT
  BGE (r4 >= r1) done
.else
  BGT (r4 > r1) done
.endif
  MOV r5 := 0
column:
  BGE (r5 >= r2) next
  LDW r6 := m(r0 + 0)             # unsafe with FAULT
  ADDW r9 := r9 + r6
  ADDW r0 := r0 + 4
  ADDW r5 := r5 + 1
  BR column
next:
  ADDW r4 := r4 + 1
  BR row
done:
  MOV r0 := r9
  RET
