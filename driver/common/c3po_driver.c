/* The part of the driver that all streaming tops share: registers, and checks of a channel. */
#include <math.h>

#include "c3po_shared.h"

enum { B = C3PO_B, U = C3PO_U, K = C3PO_SUBCARRIERS };

int c3po_identify(const c3po_device *device) {
  uint32_t id = device->read(device->bus, C3PO_ID);
  int is_ours = (id == C3PO_OUR_ID || id == C3PO_ORDERED_ID) &&
                device->read(device->bus, C3PO_CONSTANTS) == C3PO_OUR_CONSTANTS;
#ifdef C3PO_OUR_LAYOUT
  is_ours = is_ours && device->read(device->bus, C3PO_LAYOUT) == C3PO_OUR_LAYOUT;
#endif
  return is_ours ? C3PO_OK : C3PO_WRONG_CORE;
}

int c3po_start_ordered(const c3po_device *device, unsigned long polls) {
  int error;
  /* Without that register, a write to it would get SLVERR. */
  if (!(device->read(device->bus, C3PO_ORDER) & C3PO_ORDER_NEWEST_MASK)) return C3PO_WRONG_CORE;
  if ((error = c3po_configure(device, polls))) return error;
  /* Phases of an earlier run would be taken for those of the first frame. */
  while (polls && device->read(device->bus, C3PO_STATUS) & C3PO_STATUS_BUSY_MASK) polls--;
  if (!polls) return C3PO_STILL_BUSY;
  device->write(device->bus, C3PO_ORDER, C3PO_ORDER_ON_MASK);
  /* A bus may post the write, and the first H must not overtake it. */
  return device->read(device->bus, C3PO_ID) == C3PO_ORDERED_ID ? C3PO_OK : C3PO_WRONG_CORE;
}

unsigned c3po_next_number(const c3po_device *device) {
  return (device->read(device->bus, C3PO_ORDER) & C3PO_ORDER_NEXT_MASK) >> C3PO_ORDER_NEXT_SHIFT;
}

uint32_t c3po_take_flags(const c3po_device *device) {
  uint32_t flags = device->read(device->bus, C3PO_STATUS) & C3PO_ALL_FLAGS;
  device->write(device->bus, C3PO_STATUS, flags);
  return flags;
}

/* Over all antennas, and any subcarriers on which the user's row is not all zeros. */
static double rms_of_user(const double *H, int user) {
  double sum = 0, rows = 0;
  for (long k = 0; k < K; k++) {
    const double *row = H + 2 * B * (k * U + user);
    double energy = 0;
    for (int n = 0; n < 2 * B; n++) energy += row[n] * row[n];
    sum += energy;
    rows += energy != 0;
  }
  return rows ? sqrt(sum / (rows * B)) : 0;
}

void c3po_normalize_users(double *H) {
  for (int u = 0; u < U; u++) {
    double rms = rms_of_user(H, u);
    for (long k = 0; k < K && rms > 0; k++)
      for (int n = 0; n < 2 * B; n++) H[2 * B * (k * U + u) + n] /= rms;
  }
}

void c3po_inner_product(const double *x, const double *y, int count, double sum[2]) {
  double re = 0, im = 0;
  for (int n = 0; n < 2 * count; n += 2) {
    re += x[n] * y[n] + x[n + 1] * y[n + 1];
    im += x[n + 1] * y[n] - x[n] * y[n + 1];
  }
  sum[0] = re;
  sum[1] = im;
}

int c3po_check_channel(const double *H, c3po_modulation modulation, double energy) {
  if ((unsigned)modulation > C3PO_64QAM || !(C3PO_MODULATIONS >> modulation & 1))
    return C3PO_BAD_INPUT;
  if (!isfinite(energy) || energy <= 0) return C3PO_BAD_INPUT;
  for (int u = 0; u < U; u++) {
    double rms = rms_of_user(H, u);
    if (!(rms <= C3PO_MOST_RMS)) return C3PO_BAD_INPUT;
    if (rms < C3PO_LEAST_RMS && (rms > 0 || !C3PO_IDLE_USERS)) return C3PO_SMALL_INPUT;
  }
  return C3PO_OK;
}
