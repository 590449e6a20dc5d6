/* What c3po_driver.c lends to the core's own part of the driver. */
#ifndef C3PO_SHARED_H
#define C3PO_SHARED_H

#include "c3po_driver.h"

/* It refuses what is not finite, a row of H far from unit power, and a modulation that the
 * schedule is not for. */
int c3po_check_channel(const double *H, c3po_modulation modulation, double energy);

/* The sum of x conj(y) over `count` complex numbers. */
void c3po_inner_product(const double *x, const double *y, int count, double sum[2]);

/* Of H H^H, in rising order. */
void c3po_eigenvalues(const double *H, c3po_channel *channel, double eigenvalues[C3PO_U]);

/* H times the channel's scale. */
void c3po_pack_channel(const double *H, const c3po_channel *channel, uint8_t *frame);

#endif
