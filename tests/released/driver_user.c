/* A user's program that calls every function of the released driver, with registers in memory.
 * It prints lines of "what: result". */
#include <stdio.h>

#include "c3po_driver.h"

enum { VECTORS = 2 };

static uint32_t read_word(void *bus, uint32_t offset) { return ((uint32_t *)bus)[offset / 4]; }

static void write_word(void *bus, uint32_t offset, uint32_t value) {
  ((uint32_t *)bus)[offset / 4] = value;
  printf(" %x=%x", (unsigned)offset, (unsigned)value);
}

static void print_bytes(const uint8_t *bytes, size_t count) {
  printf(" ");
  for (size_t n = 0; n < count; n++) printf("%02x", bytes[n]);
}

int main(void) {
  static uint32_t registers[32];
  static double H[2 * C3PO_U * C3PO_B], s[2 * VECTORS * C3PO_U];
  static uint8_t h_frame[C3PO_CHANNEL_BYTES], s_frame[VECTORS * C3PO_SYMBOL_BYTES];
  static uint8_t received[VECTORS * C3PO_PHASE_BYTES], phases[VECTORS * C3PO_B];
  static c3po_channel channel;
  const c3po_device core = {read_word, write_word, registers};
  const c3po_modulation modulations[] = {C3PO_BPSK, C3PO_QPSK, C3PO_8PSK, C3PO_16QAM, C3PO_64QAM};
  const double energies[] = {1, 2, 1, 10, 42};

  printf("errors: %d %d %d %d %d\n", C3PO_OK, C3PO_WRONG_CORE, C3PO_STILL_BUSY, C3PO_BAD_INPUT,
         C3PO_SMALL_INPUT);
  printf("identify another core: %d\n", c3po_identify(&core));
  registers[C3PO_ID / 4] = C3PO_OUR_ID;
  registers[C3PO_CONSTANTS / 4] = C3PO_OUR_CONSTANTS;
  registers[0x10 / 4] = 1u << 31; /* the streaming core's INTAKE, with PRESENT */
  printf("identify: %d\n", c3po_identify(&core));
  printf("configure:");
  printf(" gives %d\n", c3po_configure(&core, 10));

  /* Path loss, and users so alike that the streaming core needs the channel scaled down. */
  for (int n = 0; n < 2 * C3PO_U * C3PO_B; n++) H[n] = 1e-5 * (n * n * 7 % 23 + 9);
  printf("path loss: %d\n", c3po_prepare_channel(H, C3PO_QPSK, 2, &channel, h_frame));
  c3po_normalize_users(H);
  for (int m = 0; m < 5; m++) {
    int error = c3po_prepare_channel(H, modulations[m], energies[m], &channel, h_frame);
    printf("modulation %d: gives %d", (int)modulations[m], error);
    if (!error) {
      printf(" scale %.6f", channel.scale);
      c3po_announce_channel(&core, &channel);
      print_bytes(h_frame, sizeof h_frame);
    }
    printf("\n");
  }

  for (int n = 0; n < 2 * VECTORS * C3PO_U; n++) s[n] = n * 5 % 8 * 2 - 7 + n / 3.0 / 4096;
  printf("symbols: gives %d", c3po_pack_symbols(s, VECTORS, s_frame));
  print_bytes(s_frame, sizeof s_frame);
  s[1] = 8;
  printf("\nlarge symbols: %d\nphases:", c3po_pack_symbols(s, VECTORS, s_frame));
  for (size_t n = 0; n < sizeof received; n++) received[n] = (uint8_t)(n % 7);
  c3po_unpack_phases(received, VECTORS, phases);
  print_bytes(phases, sizeof phases);

  registers[C3PO_STATUS / 4] = C3PO_STATUS_BUSY_MASK | C3PO_STATUS_BAD_H_FRAME_MASK;
  printf("\nflags:");
  printf(" gives %x\n", (unsigned)c3po_take_flags(&core));
  return 0;
}
