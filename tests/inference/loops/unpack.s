# A decompressor: signed differences of cursors, three kinds of token and a copy from behind.
# finds more: r4 + r10 <= to + room
.entry unpack(r0 from: const u8[n], r1 n: i32, r2 to: u8[room], r3 room: i32) -> (r0 made: i32)
    requires 0 <= n && 0 <= room
  ADDW r1 := r0 + r1
  ADDW r3 := r2 + r3
  MOV r4 := r2
token:
  SUBW r5 := r1 - r0
  BLTS (r5 < 2) done
  LDB r5 := m(r0 + 0)
  LDB r6 := m(r0 + 1)
  ADDW r0 := r0 + 2
  BEQ (r5 = 1) repeat
  BEQ (r5 = 2) copy
  BEQ (r4 = r3) done
  STB m(r4 + 0) := r6
  ADDW r4 := r4 + 1
  BR token
repeat:
  BEQ (r0 = r1) done
  SUBW r9 := r3 - r4
  BGTS (r6 > r9) done
again:
  MOV r9 := r6
  SUBS r6 := r6 - 1
  BLES (r9 <= 0) repeated
  LDB r9 := m(r0 + 0)
  STB m(r4 + 0) := r9
  ADDW r4 := r4 + 1
  BR again
repeated:
  ADDW r0 := r0 + 1
  BR token
copy:
  BEQ (r0 = r1) done
  LDB r10 := m(r0 + 0)
  ADDW r0 := r0 + 1
  SUBW r9 := r4 - r2
.ifndef FAULT
  BGTS (r6 > r9) done
.endif
  BEQ (r6 = 0) done
  SUBW r9 := r3 - r4
  BGTS (r10 > r9) done
more:
  BLES (r10 <= 0) token
  SUBW r9 := r4 - r6
  LDB r9 := m(r9 + 0)             # unsafe with FAULT
  STB m(r4 + 0) := r9
  SUBS r10 := r10 - 1
  ADDW r4 := r4 + 1
  BR more
done:
  SUBW r0 := r4 - r2
  RET
