/* The driver's part for c3po_chain. */
#include <math.h>

#include "c3po_shared.h"

static const struct {
  uint32_t control;
  double eps, c[C3PO_PASSES], keep[C3PO_PASSES];
} SCHEDULES[] = C3PO_SCHEDULES; /* by modulation */

/* Its frames are always long, and its settings go with each channel. */
int c3po_configure(const c3po_device *device, unsigned long polls) {
  (void)device;
  (void)polls;
  return C3PO_OK;
}

int c3po_prepare_channel(const double *H, c3po_modulation modulation, double energy,
                         c3po_channel *channel, uint8_t *frame) {
  double eigenvalues[C3PO_U], column_power = 0, inverse_power = 0, zero_forcing;
  int error = c3po_check_channel(H, modulation, energy);
  if (error) return error;

  c3po_eigenvalues(H, channel, eigenvalues);
  for (int u = 0; u < C3PO_U; u++) column_power += eigenvalues[u] / C3PO_B;
  for (int u = 0; u < C3PO_U && column_power > 0; u++) {
    double regularised = eigenvalues[u] + SCHEDULES[modulation].eps * column_power;
    inverse_power += eigenvalues[u] / (regularised * regularised);
  }
  zero_forcing = inverse_power > 0 ? sqrt(C3PO_B / energy / inverse_power) : 0;

  channel->settings[0] = SCHEDULES[modulation].control;
  for (int p = 0; p < C3PO_PASSES; p++) {
    double gain = rint(ldexp(zero_forcing * SCHEDULES[modulation].c[p], C3PO_GAIN_FRAC));
    double keep = rint(ldexp(column_power * SCHEDULES[modulation].keep[p], C3PO_KEEP_FRAC));
    if (gain > C3PO_PASS_GAIN_MASK) return C3PO_BAD_INPUT;
    keep = fmin(keep, C3PO_PASS_KEEP_MASK >> C3PO_PASS_KEEP_SHIFT);
    channel->settings[1 + p] = (uint32_t)gain | (uint32_t)keep << C3PO_PASS_KEEP_SHIFT;
  }
  channel->scale = 1;
  c3po_pack_channel(H, channel, frame);
  return C3PO_OK;
}

void c3po_announce_channel(const c3po_device *device, const c3po_channel *channel) {
  device->write(device->bus, C3PO_CONTROL, channel->settings[0]);
  for (uint32_t p = 0; p < C3PO_PASSES; p++)
    device->write(device->bus, C3PO_PASS(p), channel->settings[1 + p]);
}
