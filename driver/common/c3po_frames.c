/* Packing and unpacking the frames of the three streams. They are little-endian on any host. */
#include <math.h>
#include <string.h>

#include "c3po_shared.h"

enum { B = C3PO_B, U = C3PO_U, MOST_IN_A_HEADER = 0xFFFF };
enum { SYMBOLS = C3PO_SUBCARRIERS * U }; /* of a vector */
enum { PHASES = C3PO_FFT * B, PHASE_LANES = PHASES / C3PO_PHASE_BEATS }; /* of a vector, a beat */

static void put_word(uint8_t *bytes, uint16_t word) {
  bytes[0] = (uint8_t)(word & 0xFF);
  bytes[1] = (uint8_t)(word >> 8);
}

/* As an int16: nearest with ties to even, and saturated. */
static void put(uint8_t *bytes, double value) {
  put_word(bytes, (uint16_t)lrint(value > 32767 ? 32767 : value < -32768 ? -32768 : value));
}

static void without_padding(const uint8_t *frame, size_t beats, uint8_t *phases) {
  for (size_t beat = 0; beat < beats; beat++)
    memmove(phases + beat * PHASE_LANES, frame + beat * C3PO_PHASE_BEAT_BYTES, PHASE_LANES);
}

#if C3PO_FFT == 1
enum { LANES = B / U };

void c3po_pack_entry(int row, int antenna, double re, double im, uint8_t *frame) {
  uint8_t *entry = frame + (row * U + antenna / LANES) * C3PO_H_BEAT_BYTES + antenna % LANES * 4;
  put(entry, re * (1L << C3PO_H_FRAC));
  put(entry + 2, im * (1L << C3PO_H_FRAC));
}

void c3po_pack_channel(const double *H, double scale, uint8_t *frame) {
  memset(frame, 0, C3PO_CHANNEL_BYTES);
  for (int u = 0; u < U; u++)
    for (int b = 0; b < B; b++, H += 2) c3po_pack_entry(u, b, scale * H[0], scale * H[1], frame);
}

void c3po_unpack_phases(const uint8_t *frame, size_t vectors, uint8_t *phases) {
  without_padding(frame, vectors * U, phases);
}
#endif

/* Moves packed symbols apart, if the stream of s is padded. */
static int into_beats(uint8_t *frame, size_t vectors) {
  enum { USED = 4 * SYMBOLS / C3PO_SYMBOL_BEATS, PADDING = C3PO_S_BEAT_BYTES - USED };
  for (size_t beat = PADDING != 0 ? vectors * C3PO_SYMBOL_BEATS : 0; beat-- > 0;) {
    uint8_t *place = frame + beat * C3PO_S_BEAT_BYTES;
    memmove(place, frame + beat * USED, USED);
    for (int n = USED; n < C3PO_S_BEAT_BYTES; n++) place[n] = 0;
  }
  return C3PO_OK;
}

int c3po_prepare_ordered(const double *H, c3po_modulation modulation, double energy,
                         unsigned long number, unsigned long frames, c3po_channel *channel,
                         uint8_t *frame) {
  uint32_t word = (uint32_t)(frames << 16 | (number & MOST_IN_A_HEADER));
  int error;
  if (frames > MOST_IN_A_HEADER) return C3PO_BAD_INPUT;
  if ((error = c3po_fill_channel(H, modulation, energy, channel, frame + C3PO_HEADER_BYTES)))
    return error;
  /* Each word of the header has a beat to itself. */
  memset(frame, 0, C3PO_HEADER_BYTES);
  for (int beat = 0; beat <= C3PO_SETTINGS; beat++) {
    if (beat) word = channel->settings[beat - 1];
    for (int n = 0; n < 4; n++) frame[beat * C3PO_H_BEAT_BYTES + n] = (uint8_t)(word >> 8 * n);
  }
  return C3PO_OK;
}

/* The power of two that brings a vector near 1 if it is too small for the core, or else 1. */
static double scale_of(const double *s) {
#ifdef C3PO_LEAST_NORM
  double squares = 0, peak = 0;
  int exponent;
  for (int n = 0; n < 2 * SYMBOLS; n++) squares += s[n] * s[n];
  if (squares < C3PO_LEAST_NORM * C3PO_LEAST_NORM) {
    for (int n = 0; n < 2 * SYMBOLS; n++) peak = fmax(peak, fabs(s[n]));
    frexp(peak / C3PO_LEAST_PEAK, &exponent);
    return exponent > -1000 ? ldexp(1, 1 - exponent) : 1;
  }
#endif
  (void)s;
  return 1;
}

int c3po_pack_symbols(const double *s, size_t vectors, uint8_t *frame) {
  for (size_t n = 0; n < vectors * 2 * SYMBOLS; n++)
    if (!(fabs(s[n]) < (1 << (15 - C3PO_S_FRAC)))) return C3PO_BAD_INPUT;
  for (size_t first = 0; first < vectors * 2 * SYMBOLS; first += 2 * SYMBOLS) {
    const double scale = scale_of(s + first) * (1 << C3PO_S_FRAC);
    for (size_t n = first; n < first + 2 * SYMBOLS; n++) put(frame + 2 * n, scale * s[n]);
  }
  return into_beats(frame, vectors);
}

/* The OR of `count` bytes, eight at a time. With `signs`, of each byte's XOR with itself shifted
 * up by one, which has a 1 wherever a bit differs from the one below it. */
static unsigned bits_in_any(const void *bytes, size_t count, int signs) {
  uint64_t found = 0, word;
  size_t n = 0;
  for (; n + 8 <= count; n += 8) {
    memcpy(&word, (const uint8_t *)bytes + n, 8);
    found |= signs ? word ^ word << 1 : word;
  }
  for (; n < count; n++) {
    word = ((const uint8_t *)bytes)[n];
    found |= signs ? word ^ word << 1 : word;
  }
  for (int shift = 32; shift >= 8; shift /= 2) found |= found >> shift;
  return (unsigned)(found & 0xFF);
}

int c3po_pack_integers(const int8_t *s, size_t vectors, uint8_t *frame) {
  const int8_t *end = s + vectors * 2 * SYMBOLS;
  /* From -8 to 7, bits 7 to 3 are all the same. */
  if (bits_in_any(s, vectors * 2 * SYMBOLS, 1) & 0xF0) return C3PO_BAD_INPUT;
  for (uint8_t *next = frame; s < end; s += 2, next += 4) {
    const uint16_t re = (uint16_t)((uint8_t)s[0] << C3PO_S_FRAC);
    const uint16_t im = (uint16_t)((uint8_t)s[1] << C3PO_S_FRAC);
    put_word(next, re);
    put_word(next + 2, im);
  }
  return into_beats(frame, vectors);
}

int c3po_pack_indices(const uint8_t *indices, c3po_modulation modulation, size_t vectors,
                      uint8_t *frame) {
  static const uint8_t points[][64][4] = C3PO_POINTS;
  static const unsigned counts[] = C3PO_POINT_COUNTS; /* powers of two */
  if ((unsigned)modulation > C3PO_64QAM) return C3PO_BAD_INPUT;
  if (bits_in_any(indices, vectors * SYMBOLS, 0) >= counts[modulation]) return C3PO_BAD_INPUT;
  for (size_t n = 0; n < vectors * SYMBOLS; n++)
    memcpy(frame + 4 * n, points[modulation][indices[n]], 4);
  return into_beats(frame, vectors);
}

/* Of the OFDM symbol with this number. */
static size_t prefix_bytes(uint64_t number) {
  static const unsigned long prefix[] = C3PO_PREFIXES; /* usual, first of a period, the period */
  const int is_first = prefix[2] && number % (prefix[2] + !prefix[2]) == 0;
  return prefix[is_first] * C3PO_PHASE_BEAT_BYTES;
}

size_t c3po_phase_frame_bytes(uint64_t first, size_t count) {
  size_t bytes = 0;
  for (size_t n = 0; n < count; n++) bytes += prefix_bytes(first + n) + C3PO_PHASE_BYTES;
  return bytes;
}

int c3po_unpack_samples(const uint8_t *frame, size_t received, uint64_t first, size_t count,
                        uint8_t *phases) {
  const uint8_t *next = frame;
  if (received != c3po_phase_frame_bytes(first, count)) return C3PO_BAD_INPUT;
  if (bits_in_any(frame, received, 0) > 7) return C3PO_BAD_INPUT;
  for (size_t n = 0; n < count; n++) {
    if (memcmp(next, next + C3PO_PHASE_BYTES, prefix_bytes(first + n))) return C3PO_BAD_INPUT;
    next += prefix_bytes(first + n) + C3PO_PHASE_BYTES;
  }
  for (size_t n = 0; n < count; n++, frame += C3PO_PHASE_BYTES, phases += PHASES) {
    frame += prefix_bytes(first + n);
    without_padding(frame, C3PO_PHASE_BEATS, phases);
  }
  return C3PO_OK;
}
