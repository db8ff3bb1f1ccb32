# An unsigned counter that runs down to zero.
# finds loop: r1 <= n
.entry trim(r0 a: const i32[n], r1 n: u32) -> (r0 kept: u32)
loop:
.ifndef FAULT
  BEQ (r1 = 0) done
.endif
  SUBW r2 := r1 - 1
  LDW r3 := m(r0 + 4*r2)          # unsafe with FAULT
  BNE (r3 != 0) done
  MOV r1 := r2
  BR loop
done:
  MOV r0 := r1
  RET
