# A pointer that is null or lies in the buffer.
# finds loop: r3 <= 0 || p <= r3
.entry last_match(r0 p: const u8[n], r1 n: u32, r2 wanted: u32) -> (r0 after: u32)
  ADDW r1 := r0 + r1
  MOV r3 := 0
loop:
  BEQ (r0 = r1) end
  LDB r4 := m(r0 + 0)
  BLE (r4 <= r2) next
  MOV r3 := r0
next:
  ADDW r0 := r0 + 1
  BR loop
end:
.ifndef FAULT
  BEQ (r3 = 0) done
.endif
  LDB r0 := m(r3 + 0)             # unsafe with FAULT
done:
  RET
