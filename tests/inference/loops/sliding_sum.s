# Three nested loops, with a window that is the smaller of two lengths.
# finds position: r3 + r10 <= n
.entry sliding_sum(r0 a: const u16[n], r1 n: u32, r2 taps: const u16[k], r3 k: u32, r4 passes: u32) -> (r0 sum: u32)
  SLTU r5 := r1 < r3
  KEEP r6 := r1, r5
  DROP r5 := r3, r5
  OR r3 := r5 | r6
  SUBW r9 := r1 - r3
pass:
  BEQ (r4 = 0) done
  SUBW r4 := r4 - 1
  MOV r10 := 0
position:
  MOV r11 := 0
tap:
.ifndef FAULT
  BGE (r11 >= r3) next
.else
  BGT (r11 > r3) next
.endif
  ADDW r12 := r10 + r11
  LDH r12 := m(r0 + 2*r12)        # unsafe with FAULT
  LDH r13 := m(r2 + 2*r11)        # unsafe with FAULT
  ADDW r11 := r11 + 1
  BR tap
next:
  ADDW r10 := r10 + 1
  BLE (r10 <= r9) position
  BR pass
done:
  RET
