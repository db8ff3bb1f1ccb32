// A compressor and a decompressor for LZ4 blocks. Each gives the number of bytes that it wrote, or
// a negative error.
//
// A block is a list of sequences. Each is a token byte, some literal bytes, and a distance back to
// a match that is copied. The last sequence stops after its literals.
//
//   fpcc certify samples/lz4.c -o lz4.pcc
//   fpcc run lz4.pcc --entry lz4_decompress -- '[18,97,1,0,16,98]' 6 '"........"' 8
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { MALFORMED = -1, NO_ROOM = -2 };
enum { SHORTEST_MATCH = 4, FARTHEST_MATCH = 65535, LONG_LENGTH = 15, HASH_BITS = 12 };
// The format keeps matches this far from the end of the text.
enum { LAST_LITERALS = 5, LAST_MATCH_START = 12 };

struct input {
  const uint8_t *next, *end;
};

struct output {
  uint8_t *next, *end;
};

// Half of a token is a length. If it is 15, bytes follow that add to it, up to one below 255.
static bool read_length(struct input *in, size_t *length) {
  if (*length < LONG_LENGTH) return true;
  uint8_t more;
  do {
    if (in->next == in->end || *length > INT32_MAX) return false;
    more = *in->next++;
    *length += more;
  } while (more == 255);
  return true;
}

/*@ requires \valid_read(block + (0 .. size-1));
    requires \valid(text + (0 .. room-1)); */
int lz4_decompress(const uint8_t *block, size_t size, uint8_t *text, size_t room) {
  struct input in = {block, block + size};
  size_t made = 0;
  while (in.next < in.end) {
    uint8_t token = *in.next++;
    size_t literals = token >> 4;
    if (!read_length(&in, &literals) || literals > (size_t)(in.end - in.next)) return MALFORMED;
    if (literals > room - made) return NO_ROOM;
    memcpy(text + made, in.next, literals);
    in.next += literals;
    made += literals;
    if (in.next == in.end) return (int)made;

    if (in.end - in.next < 2) return MALFORMED;
    size_t distance = in.next[0] | in.next[1] << 8;
    in.next += 2;
    size_t length = token & 15;
    if (distance == 0 || distance > made || !read_length(&in, &length)) return MALFORMED;
    length += SHORTEST_MATCH;
    if (length > room - made) return NO_ROOM;
    // A match may run on into the bytes that it writes.
    for (size_t end = made + length; made < end; made++) text[made] = text[made - distance];
  }
  return MALFORMED;
}

static bool put(struct output *out, uint8_t byte) {
  if (out->next == out->end) return false;
  *out->next++ = byte;
  return true;
}

static unsigned half_token(size_t length) { return length < LONG_LENGTH ? length : LONG_LENGTH; }

static bool put_length(struct output *out, size_t length) {
  if (length < LONG_LENGTH) return true;
  for (length -= LONG_LENGTH; length >= 255; length -= 255)
    if (!put(out, 255)) return false;
  return put(out, (uint8_t)length);
}

static bool put_literals(struct output *out, const uint8_t *bytes, size_t count, size_t match) {
  if (!put(out, half_token(count) << 4 | half_token(match)) || !put_length(out, count)) return false;
  if (count > (size_t)(out->end - out->next)) return false;
  memcpy(out->next, bytes, count);
  out->next += count;
  return true;
}

static uint32_t four_bytes(const uint8_t *at) {
  uint32_t word;
  memcpy(&word, at, sizeof word);
  return word;
}

// Greedy: takes the latest earlier place whose four bytes have the same hash, if they are equal.
/*@ requires \valid_read(text + (0 .. size-1));
    requires \valid(block + (0 .. room-1)); */
int lz4_compress(const uint8_t *text, size_t size, uint8_t *block, size_t room) {
  uint32_t latest[1 << HASH_BITS] = {0};
  struct output out = {block, block + room};
  size_t pending = 0;
  for (size_t at = 0; size - at >= LAST_MATCH_START;) {
    uint32_t word = four_bytes(text + at);
    uint32_t *slot = &latest[word * 2654435761u >> (32 - HASH_BITS)];
    size_t earlier = *slot;
    *slot = at;
    if (earlier >= at || at - earlier > FARTHEST_MATCH || four_bytes(text + earlier) != word) {
      at++;
      continue;
    }
    size_t length = SHORTEST_MATCH;
    while (at + length < size - LAST_LITERALS && text[earlier + length] == text[at + length]) length++;
    size_t distance = at - earlier;
    if (!put_literals(&out, text + pending, at - pending, length - SHORTEST_MATCH) ||
        !put(&out, distance & 255) || !put(&out, distance >> 8) ||
        !put_length(&out, length - SHORTEST_MATCH))
      return NO_ROOM;
    pending = at += length;
  }
  return put_literals(&out, text + pending, size - pending, 0) ? out.next - block : NO_ROOM;
}
