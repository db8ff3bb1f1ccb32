# One entry point for each thing that a trace records.

.function total(a: u8[], n) decreases n = if n <= 0 then 0 else total(a, n - 1) + a[n - 1]

.entry last(r0 bytes: const u8[n], r1 n: u32) -> (r0 byte: u32)
    requires 0 < n && total(bytes, n) < 1000 && forall k in 0 .. n: bytes[k] != 0
    ensures byte == bytes[n - 1]
  ADD r0 := r0 + r1
  LDB r0 := m(r0 - 1)
  RET

.entry spots() -> (r0 spots: u32)
  MOV r0 := 6
  HOST random
  ADRB r1 := faces
  LDB r0 := m(r1 + r0)
  RET

.entry noise(r0 bytes: u8[length], r1 length: u32)
  HOST random_bytes
  RET

.entry count(r0 fails: u8) -> (r0 calls: i32)
  ADR r1 := counter
  LD r2 := m(r1 + 0)
  ADDC r2 := r2 + 1
  ST m(r1 + 0) := r2
  BNE (r0 != 0) fail
  MOV r0 := r2
  RET
fail:
  TRAP 7

.entry push(r0 item: u32, r1 items: list(int)) -> (r2 longer: list(int))
  MOV r3 := 1
  ST m(r8 + 0) := r3
  ST m(r8 + 1) := r0
  ST m(r8 + 2) := r1
  MOV r2 := r8
  ADDC r8 := r8 + 3
  RET

.constants
faces:
  .ascii "123456"

.data
counter:
  .word 100
