# Follows a chain of headers as a `protochain` filter does, with its offset in scratch space.
.entry header_chain(r0 packet: const u8[captured], r1 captured: u32, r2 wire: u32) -> (r0 verdict: u32)
    stack 4
  MOV r3 := 0
  STW m(r31 - 4) := r3
  BLT (r1 < 21) reject
  LDB r4 := m(r0 + 20)
  MOV r3 := 40
loop:
  BEQ (r4 = 6) accept
  BEQ (r4 = 0) option
  BEQ (r4 = 17) option
  BR reject
option:
  ADD r5 := r3 + 16
.ifndef FAULT
  BGT (r5 > r1) reject
.else
  BGT (r3 > r1) reject
.endif
  ADDW r5 := r0 + r3
  LDB r4 := m(r5 + 14)            # unsafe with FAULT
  STW m(r31 - 4) := r4
  LDB r4 := m(r5 + 15)            # unsafe with FAULT
  ADDW r4 := r4 + 1
  MULW r4 := r4 * 8
  ADDW r3 := r3 + r4
  LDW r4 := m(r31 - 4)
  BR loop
accept:
  LDB r0 := m(r0 + 20)
  RET
reject:
  MOV r0 := 0
  RET
