/* What the common files and the core's own part of the driver give each other. */
#ifndef C3PO_SHARED_H
#define C3PO_SHARED_H

#include "c3po_driver.h"

/* The core's own part: fills `settings`, and the C3PO_CHANNEL_BYTES that follow a header. */
int c3po_fill_channel(const double *H, c3po_modulation modulation, double energy,
                      c3po_channel *channel, uint8_t *frame);

/* Fills `user_gains`, which take out any path loss. It refuses what is not finite, and a modulation
 * that the schedule is not for. */
int c3po_find_user_gains(const double *H, c3po_modulation modulation, double energy,
                         c3po_channel *channel);

/* One U x B matrix times those gains: `copy`, or H itself if they are all 1. H may be `copy`. */
const double *c3po_without_path_loss(const double *H, c3po_channel *channel);

/* The sum of x conj(y) over `count` complex numbers. */
void c3po_inner_product(const double *x, const double *y, int count, double sum[2]);

/* These two are for flat channels. */

/* Clears a frame of C3PO_CHANNEL_BYTES, and fills its first rows with H times `scale`. */
void c3po_pack_channel(const double *H, double scale, uint8_t *frame);

/* One entry of a frame of H. The rows of W are U and up. */
void c3po_pack_entry(int row, int antenna, double re, double im, uint8_t *frame);

#endif
