# Fibonacci numbers by recursion. A procedure is proved once against its signature, so it may call
# itself, provided that it gives each call the stack that the signature asks for.

.define FRAME = 8

.entry fibonacci(r0 n: u32) -> (r0 number: u32)
    stack 12
  SUB r31 := r31 - 4
  STW m(r31 + 0) := r7
  CALL nth
  LDW r7 := m(r31 + 0)
  ADDC r31 := r31 + 4
  RET

.procedure nth(r0 n: u32) -> (r0 number: u32)
    stack FRAME
  BLE (r0 <= 1) done
  SUB r31 := r31 - FRAME
  MOV r1 := stack_floor + FRAME
  BLT (r31 < r1) too_deep
  STW m(r31 + 4) := r7
  STW m(r31 + 0) := r0
  SUB r0 := r0 - 1
  CALL nth
  LDW r1 := m(r31 + 0)
  STW m(r31 + 0) := r0
  SUB r0 := r1 - 2
  CALL nth
  LDW r1 := m(r31 + 0)
  ADD r0 := r0 + r1
  LDW r7 := m(r31 + 4)
  ADDC r31 := r31 + FRAME
done:
  RET
too_deep:
  TRAP 1
