# Three loops in a row share a signed index, and the length may be negative.
# finds value: r5 < room
.entry field(r0 line: const u8[n], r1 n: i32, r2 to: u8[room], r3 room: i32) -> (r0 length: i32)
    requires 1 <= room
  MOV r4 := 0
  MOV r5 := 0
name:
  BGES (r4 >= r1) done
  LDB r6 := m(r0 + r4)
  BEQ (r6 = 9) gap
  ADDS r4 := r4 + 1
  BR name
gap:
  ADDS r4 := r4 + 1
  BGES (r4 >= r1) value
  LDB r6 := m(r0 + r4)
  BEQ (r6 = 9) gap
value:
  BGES (r4 >= r1) finish
  LDB r6 := m(r0 + r4)
  BEQ (r6 = 10) finish
.ifndef FAULT
  SUBS r9 := r3 - 1
.else
  MOV r9 := r3
.endif
  BGES (r5 >= r9) finish
  STB m(r2 + r5) := r6
  ADDS r4 := r4 + 1
  ADDS r5 := r5 + 1
  BR value
finish:
  MOV r6 := 0
  STB m(r2 + r5) := r6            # unsafe with FAULT
done:
  MOV r0 := r5
  RET
