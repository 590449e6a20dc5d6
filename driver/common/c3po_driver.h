/* The host's side of a streaming top, in C99. It allocates nothing, and needs only libm.
 * You bring register access and the DMA. A complex array is doubles, real part first.
 * Functions that return int give C3PO_OK or an error.
 * For c3po_ofdm, read "OFDM symbol" for "vector". H and s then have their subcarriers before the
 * users: H is (subcarriers x U x B), and s is (OFDM symbols x subcarriers x U). */
#ifndef C3PO_DRIVER_H
#define C3PO_DRIVER_H

#include <stddef.h>
#include <stdint.h>

#include "c3po_config.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Bytes on each stream */
#define C3PO_HEADER_BYTES ((1 + C3PO_SETTINGS) * C3PO_H_BEAT_BYTES)
#define C3PO_CHANNEL_BYTES (C3PO_CHANNEL_BEATS * C3PO_H_BEAT_BYTES)
#define C3PO_ORDERED_BYTES (C3PO_HEADER_BYTES + C3PO_CHANNEL_BYTES) /* a frame of H */
#define C3PO_SYMBOL_BYTES (C3PO_SYMBOL_BEATS * C3PO_S_BEAT_BYTES) /* for each vector */
/* Likewise. c3po_ofdm adds a cyclic prefix, which c3po_phase_frame_bytes counts. */
#define C3PO_PHASE_BYTES (C3PO_PHASE_BEATS * C3PO_PHASE_BEAT_BYTES)

enum {
  C3PO_OK,
  C3PO_WRONG_CORE, /* it is not the one that this driver was exported with */
  C3PO_STILL_BUSY, /* are its phases being received? */
  C3PO_BAD_INPUT,  /* not finite, beyond the core's formats, or not the schedule's modulation */
  C3PO_SMALL_INPUT /* a row of H is all zeros, and the core has no idle users */
};

typedef enum { C3PO_BPSK, C3PO_QPSK, C3PO_8PSK, C3PO_16QAM, C3PO_64QAM } c3po_modulation;

typedef struct {
  uint32_t (*read)(void *bus, uint32_t offset);
  void (*write)(void *bus, uint32_t offset, uint32_t value); /* returns once it has taken effect */
  void *bus;
} c3po_device;

typedef struct {
  double scale; /* the core's copy of H is H times this, and each row times its user's gain */
  uint32_t settings[5];
  double user_gains[C3PO_U];
  double work[2 * C3PO_U][2 * C3PO_U], copy[2 * C3PO_U * C3PO_B];
#if C3PO_FFT > 1 /* This makes it too large for most stacks. */
  double inverses[(C3PO_SUBCARRIERS + C3PO_W_SHARE - 1) / C3PO_W_SHARE][C3PO_U][2 * C3PO_U];
#endif
} c3po_channel;

int c3po_identify(const c3po_device *device);

/* Sets the exported schedule or prefix, and makes the core expect channel 0. Call it after each
 * reset, with no transfer under way. It reads STATUS at most `polls` times while old vectors leave. */
int c3po_start_ordered(const c3po_device *device, unsigned long polls);

/* Scales each user's row of H (U x B) to unit power, even if it is near that already. */
void c3po_normalize_users(double *H);

/* Prepares H (U x B) as c3po.precode does, works out any gains and W, and packs all of it into
 * `frame`, which has C3PO_ORDERED_BYTES. `energy` is the mean of |s|^2 over the constellation.
 * `number` counts the channels from 0, and this one serves the next `frames` frames of s, at most
 * 65535. It does not touch the core, so it can run ahead. */
int c3po_prepare_ordered(const double *H, c3po_modulation modulation, double energy,
                         unsigned long number, unsigned long frames, c3po_channel *channel,
                         uint8_t *frame);

/* The low 16 bits of the number that the core expects. After BAD_H_FRAME, send again from there. */
unsigned c3po_next_number(const c3po_device *device);

/* Gives C3PO_BAD_INPUT if the core has a gain, and s (vectors x U) cannot have this energy. */
int c3po_check_symbols(const double *s, size_t vectors, c3po_modulation modulation, double energy);

/* From s (vectors x U) to a frame for the stream of s. For c3po_axis, it scales up a vector that
 * is too small. */
int c3po_pack_symbols(const double *s, size_t vectors, uint8_t *frame);

/* The same, far quicker, for parts that are whole numbers from -8 to 7, such as those of QAM. */
int c3po_pack_integers(const int8_t *s, size_t vectors, uint8_t *frame);

/* The same for indices (vectors x U) into C3PO_POINTS, which are the bits of a Gray mapping. */
int c3po_pack_indices(const uint8_t *indices, c3po_modulation modulation, size_t vectors,
                      uint8_t *frame);

/* The size of the frame that answers `count` vectors. `first` is how many came before them since
 * c3po_start_ordered. The length of each OFDM symbol's cyclic prefix follows from that. */
size_t c3po_phase_frame_bytes(uint64_t first, size_t count);

/* From that frame to phases (count x C3PO_FFT x B), without any prefixes. Phase p means
 * exp(j 2 pi p / 8). `received` is the number of bytes that the DMA reports. If that is not the
 * expected size, a byte is no phase, or a prefix does not repeat the end of its OFDM symbol, `first`
 * is wrong or the frame is not whole: it then gives C3PO_BAD_INPUT, and writes nothing. */
int c3po_unpack_samples(const uint8_t *frame, size_t received, uint64_t first, size_t count,
                        uint8_t *phases);

#if C3PO_FFT == 1
/* The same with no checks, to phases (vectors x B). */
void c3po_unpack_phases(const uint8_t *frame, size_t vectors, uint8_t *phases);
#endif

/* The flags of STATUS that are set, such as C3PO_STATUS_OVERFLOW_MASK. It clears just those. */
uint32_t c3po_take_flags(const c3po_device *device);

/* For callers in other languages: a checksum of c3po_config.h, and sizeof(c3po_channel). */
uint32_t c3po_export_id(void);
size_t c3po_channel_size(void);

#ifdef __cplusplus
}
#endif
#endif
