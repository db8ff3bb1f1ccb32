// A byte buffer read through structs with bit-fields, and a length inside the packet.
// call: [70, 0, 0, 0, 0, 0, 0, 0, 0, 6, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 0, 0, 0, 0, 0, 80, 1, 187], 28
// call: [69, 0], 2
#include <stdint.h>
#include <string.h>
struct ip {
  uint8_t words : 4, version : 4;
  uint8_t service;
  uint16_t length, id, fragment;
  uint8_t hops, protocol;
  uint16_t sum;
  uint8_t addresses[8];
};

/*@ requires \valid_read(packet + (0 .. n-1)); */
int packet_header(const void *packet, unsigned n) {
  const struct ip *header = packet;
  if (n < sizeof *header || header->version != 4 || header->protocol != 6) return -1;
  uint16_t ports[2];
#ifdef FAULT
  if (n < sizeof *header + sizeof ports) return -1;
#else
  if (n < header->words * 4 + sizeof ports) return -1;
#endif
  memcpy(ports, (const char *)packet + header->words * 4, sizeof ports);
  return __builtin_bswap16(ports[1]) + header->addresses[header->hops & 7];
}
