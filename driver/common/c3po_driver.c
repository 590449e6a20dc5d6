/* The part of the driver that all streaming tops share: registers, path loss and checks. */
#include <math.h>

#include "c3po_shared.h"

enum { B = C3PO_B, U = C3PO_U, K = C3PO_SUBCARRIERS };

int c3po_identify(const c3po_device *device) {
  int is_ours = device->read(device->bus, C3PO_ID) == C3PO_OUR_ID &&
                device->read(device->bus, C3PO_CONSTANTS) == C3PO_OUR_CONSTANTS;
#ifdef C3PO_OUR_LAYOUT
  is_ours = is_ours && device->read(device->bus, C3PO_LAYOUT) == C3PO_OUR_LAYOUT;
#endif
  return is_ours ? C3PO_OK : C3PO_WRONG_CORE;
}

static int is_busy(const c3po_device *device) {
  return (device->read(device->bus, C3PO_STATUS) & C3PO_STATUS_BUSY_MASK) != 0;
}

int c3po_start_ordered(const c3po_device *device, unsigned long polls) {
  static const uint32_t writes[][2] = C3PO_START_WRITES; /* the last is to ORDER */
  /* Phases of an earlier run would be taken for those of the first frame. */
  while (polls && is_busy(device)) polls--;
  if (!polls) return C3PO_STILL_BUSY;
  for (size_t n = 0; n < sizeof writes / sizeof *writes; n++)
    device->write(device->bus, writes[n][0], writes[n][1]);
  /* Symbols came after all, so the core may have refused its schedule or prefix. */
  if (is_busy(device)) return C3PO_STILL_BUSY;
  return device->read(device->bus, C3PO_ORDER) == C3PO_FIRST_ORDER ? C3PO_OK : C3PO_WRONG_CORE;
}

uint32_t c3po_export_id(void) { return C3PO_EXPORT_ID; }

size_t c3po_channel_size(void) { return sizeof(c3po_channel); }

unsigned c3po_next_number(const c3po_device *device) {
  return (device->read(device->bus, C3PO_ORDER) & C3PO_ORDER_NEXT_MASK) >> C3PO_ORDER_NEXT_SHIFT;
}

uint32_t c3po_take_flags(const c3po_device *device) {
  uint32_t flags = device->read(device->bus, C3PO_STATUS) & C3PO_ALL_FLAGS;
  device->write(device->bus, C3PO_STATUS, flags);
  return flags;
}

/* Over all antennas, and any subcarriers on which the user's row is not all zeros. */
static double power_of_user(const double *H, int user) {
  double sum = 0, rows = 0;
  for (long k = 0; k < K; k++) {
    const double *row = H + 2 * B * (k * U + user);
    double energy = 0;
    for (int n = 0; n < 2 * B; n++) energy += row[n] * row[n];
    sum += energy;
    rows += energy != 0;
  }
  return rows ? sum / (rows * B) : 0;
}

void c3po_normalize_users(double *H) {
  for (int u = 0; u < U; u++) {
    double rms = sqrt(power_of_user(H, u));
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

static int is_served(c3po_modulation modulation, double energy) {
  return (unsigned)modulation <= C3PO_64QAM && (C3PO_MODULATIONS >> modulation & 1) &&
         isfinite(energy) && energy > 0;
}

static int is_near_unit(const double power[U]) {
  static const double rows[2] = C3PO_ROW_LIMITS, means[U][2] = C3PO_MEAN_LIMITS;
  double mean = 0;
  int users = 0;
  for (int u = 0; u < U; u++) mean += power[u], users += power[u] > 0;
  if (!users) return 1;
  mean /= users;
  for (int u = 0; u < U; u++) {
    if (power[u] > fmin(rows[1] * mean, C3PO_MOST_POWER)) return 0;
    if (power[u] < fmax(rows[0] * mean, C3PO_LEAST_POWER) && power[u] > 0) return 0;
  }
  return means[users - 1][0] <= mean && mean <= means[users - 1][1];
}

int c3po_find_user_gains(const double *H, c3po_modulation modulation, double energy,
                         c3po_channel *channel) {
  double power[U];
  int as_it_is;
  if (!is_served(modulation, energy)) return C3PO_BAD_INPUT;
  for (int u = 0; u < U; u++) {
    if (!isfinite(power[u] = power_of_user(H, u))) return C3PO_BAD_INPUT;
    if (power[u] == 0 && !C3PO_IDLE_USERS) return C3PO_SMALL_INPUT;
  }
  as_it_is = is_near_unit(power);
  for (int u = 0; u < U; u++) {
    double gain = as_it_is || power[u] == 0 ? 1 : 1 / sqrt(power[u]), rms = gain * sqrt(power[u]);
    /* The default formats hold every such row, but those of this export may not. */
    if (rms > C3PO_MOST_RMS || (rms > 0 && rms < C3PO_LEAST_RMS)) return C3PO_BAD_INPUT;
    channel->user_gains[u] = gain;
  }
  return C3PO_OK;
}

const double *c3po_without_path_loss(const double *H, c3po_channel *channel) {
  int scaled = 0;
  for (int u = 0; u < U; u++) scaled |= channel->user_gains[u] != 1;
  if (!scaled) return H;
  for (int u = 0; u < U; u++)
    for (int n = 2 * B * u; n < 2 * B * (u + 1); n++)
      channel->copy[n] = channel->user_gains[u] * H[n];
  return channel->copy;
}

/* Symbols that are beyond the constellation's own sizes must have about its mean energy. */
int c3po_check_symbols(const double *s, size_t vectors, c3po_modulation modulation, double energy) {
  static const double limits[][2] = C3PO_ENERGY_LIMITS;
  double sum = 0, count = 0;
  int beyond = 0;
  if (!is_served(modulation, energy)) return C3PO_BAD_INPUT;
  if (!C3PO_SETTINGS) return C3PO_OK;
  for (size_t n = 0; n < vectors * K * U; n++, s += 2) {
    double own = (s[0] * s[0] + s[1] * s[1]) / energy;
    if (own == 0) continue;
    beyond |= !(limits[modulation][0] <= own && own <= limits[modulation][1]);
    sum += own, count++;
  }
  if (!beyond) return C3PO_OK;
  return count <= C3PO_MEAN_SLACK * sum && sum <= C3PO_MEAN_SLACK * count ? C3PO_OK : C3PO_BAD_INPUT;
}
