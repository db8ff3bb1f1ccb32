# An index modulo a size that is known only at run time.
# finds loop: r2 < size
.entry wheel(r0 slots: i32[size], r1 size: u32, r2 head: u32, r3 items: const i32[n], r4 n: u32) -> (r0 last: u32)
    requires 1 <= size
.ifndef FAULT
  REMU r2 := r2 % r1
.endif
  MOV r5 := 0
loop:
  BGE (r5 >= r4) done
  LDW r6 := m(r3 + 4*r5)
  STW m(r0 + 4*r2) := r6          # unsafe with FAULT
  ADDW r2 := r2 + 1
  REMU r2 := r2 % r1
  ADDW r5 := r5 + 1
  BR loop
done:
  MOV r0 := r2
  RET
