# Entry points that use the host functions of the console policy.

.entry draw(r0 bound: u32) -> (r0 drawn: u32)
    requires 0 < bound
    ensures drawn < bound
  HOST random
  RET

.entry noise(r0 bytes: u8[length], r1 length: u32)
  HOST random_bytes
  RET

.entry say(r0 text: const u8[length], r1 length: u32) -> (r0 written: u32)
  HOST write_bytes
  RET

.entry watch()
again:
  HOST clock
  BR again
