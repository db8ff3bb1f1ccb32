// SHA-256 (FIPS 180-4), and HMAC-SHA-256 (RFC 2104) on top of it.
//
//   fpcc certify samples/sha256.c -o sha256.pcc
//   fpcc run sha256.pcc --entry sha256 -- '"abc"' 3 '"................................"'
#include <stdint.h>
#include <string.h>

#define BLOCK_BYTES 64
#define DIGEST_BYTES 32

// The fractional parts of the cube roots of the first 64 primes.
static const uint32_t round_constants[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

struct hasher {
  uint32_t state[8];
  uint8_t block[BLOCK_BYTES];
  unsigned filled;
  uint64_t total;
};

static uint32_t rotate(uint32_t x, int by) { return x >> by | x << (32 - by); }

static uint32_t big_endian(const uint8_t *p) {
  return (uint32_t)p[0] << 24 | (uint32_t)p[1] << 16 | (uint32_t)p[2] << 8 | p[3];
}

static void compress(uint32_t *state, const uint8_t *block) {
  uint32_t w[64];
  for (int t = 0; t < 16; t++) w[t] = big_endian(block + 4 * t);
  for (int t = 16; t < 64; t++) {
    uint32_t x = w[t - 15], y = w[t - 2];
    w[t] = w[t - 16] + (rotate(x, 7) ^ rotate(x, 18) ^ x >> 3) + w[t - 7] +
           (rotate(y, 17) ^ rotate(y, 19) ^ y >> 10);
  }
  uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
  uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
  for (int t = 0; t < 64; t++) {
    uint32_t first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + (g ^ (e & (f ^ g))) +
                     round_constants[t] + w[t];
    uint32_t second = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) | (c & (a | b)));
    h = g, g = f, f = e, e = d + first;
    d = c, c = b, b = a, a = first + second;
  }
  state[0] += a, state[1] += b, state[2] += c, state[3] += d;
  state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

static void start(struct hasher *hasher) {
  static const uint32_t first_state[8] = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                          0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
  memcpy(hasher->state, first_state, sizeof first_state);
  hasher->filled = 0;
  hasher->total = 0;
}

static void absorb(struct hasher *hasher, const uint8_t *bytes, size_t count) {
  hasher->total += count;
  while (count > 0) {
    size_t room = BLOCK_BYTES - hasher->filled;
    size_t taken = count < room ? count : room;
    memcpy(hasher->block + hasher->filled, bytes, taken);
    bytes += taken;
    count -= taken;
    hasher->filled += taken;
    if (hasher->filled == BLOCK_BYTES) {
      compress(hasher->state, hasher->block);
      hasher->filled = 0;
    }
  }
}

// The padding is a one bit, then zeros, then the length in bits, up to the end of a block.
static void finish(struct hasher *hasher, uint8_t *digest) {
  uint8_t padding[BLOCK_BYTES + 8] = {0x80};
  unsigned gap = (BLOCK_BYTES + 55 - hasher->filled) % BLOCK_BYTES + 1;
  uint64_t bits = hasher->total * 8;
  for (int i = 7; i >= 0; i--, bits >>= 8) padding[gap + i] = (uint8_t)bits;
  absorb(hasher, padding, gap + 8);
  for (unsigned i = 0; i < DIGEST_BYTES; i++) digest[i] = hasher->state[i / 4] >> (24 - 8 * (i % 4));
}

/*@ requires \valid_read(message + (0 .. length-1));
    requires \valid(digest + (0 .. DIGEST_BYTES-1)); */
void sha256(const uint8_t *message, size_t length, uint8_t *digest) {
  struct hasher hasher;
  start(&hasher);
  absorb(&hasher, message, length);
  finish(&hasher, digest);
}

static void keyed_hash(const uint8_t *key, size_t key_length, uint8_t mask, const uint8_t *message,
                       size_t length, uint8_t *digest) {
  struct hasher hasher;
  start(&hasher);
  for (size_t i = 0; i < BLOCK_BYTES; i++) hasher.block[i] = (i < key_length ? key[i] : 0) ^ mask;
  compress(hasher.state, hasher.block);
  hasher.total = BLOCK_BYTES;
  absorb(&hasher, message, length);
  finish(&hasher, digest);
}

// A key that is longer than a block must be hashed first.
/*@ requires key_length <= BLOCK_BYTES && \valid_read(key + (0 .. key_length-1));
    requires \valid_read(message + (0 .. length-1));
    requires \valid(tag + (0 .. DIGEST_BYTES-1)); */
void hmac_sha256(const uint8_t *key, size_t key_length, const uint8_t *message, size_t length,
                 uint8_t *tag) {
  uint8_t inner[DIGEST_BYTES];
  keyed_hash(key, key_length, 0x36, message, length, inner);
  keyed_hash(key, key_length, 0x5c, inner, sizeof inner, tag);
}
