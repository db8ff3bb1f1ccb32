# A loop that is proved to end, for checking the policy `total` with Coq.

.entry halvings(r0 n: u32) -> (r0 count: u32)
  MOV r1 := 0
loop:
  .variant r0
  BEQ (r0 = 0) done
  SHR r0 := r0 >> 1
  ADDW r1 := r1 + 1
  BR loop
done:
  MOV r0 := r1
  RET
