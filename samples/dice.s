# Throws a die and prints the result, with two host functions of `--policy console`. The table is
# safe to index because the policy promises that `random` answers less than its bound.

.entry dice() -> (r0 spots: u32)
    ensures 1 <= spots && spots <= 6
  MOV r0 := 6
  HOST random
  ADDC r2 := r0 + 1
  MUL r0 := r0 * 2
  ADRB r1 := faces
  ADD r0 := r1 + r0
  MOV r1 := 2
  HOST write_bytes
  MOV r0 := r2
  RET

.constants
faces:
  .ascii "1\n2\n3\n4\n5\n6\n"
