# A filter for Ethernet with the verdict of `ip and tcp dst port 22`. Certify it with
# `--policy packet`, and choose another port with `-D PORT=80`.

.define PORT = 22
.define IP = 14                   # where the IP header starts

.entry tcp_port(r0 packet: const u8[captured], r1 captured: u32, r2 wire: u32)
    -> (r0 verdict: u32)
  BLT (r1 < IP + 10) reject       # one test for all the fields at fixed places
  LDH r3 := m(r0 + 12)
  SWAP r3 := r3, 16               # packets are big-endian
  MOV r4 := 0x0800
  BNE (r3 != r4) reject           # not IPv4
  LDB r3 := m(r0 + IP + 9)
  BNE (r3 != 6) reject            # not TCP
  LDH r3 := m(r0 + IP + 6)
  SWAP r3 := r3, 16
  AND r3 := r3 & 0x1fff
  BNE (r3 != 0) reject            # a later fragment has no TCP header

  LDB r5 := m(r0 + IP)
  AND r5 := r5 & 15
  MUL r5 := r5 * 4                # the length of the IP header
  ADDC r4 := r5 + IP + 4
  BGT (r4 > r1) reject            # the ports were not captured
  ADD r5 := r0 + r5
  LDH r3 := m(r5 + IP + 2)
  SWAP r3 := r3, 16
  MOV r4 := PORT
  BNE (r3 != r4) reject
  MOV r0 := 1
  RET
reject:
  MOV r0 := 0
  RET
