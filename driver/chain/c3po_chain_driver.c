/* The driver's part for c3po_chain. */
#include <math.h>

#include "c3po_shared.h"

static const struct {
  uint32_t control;
  double eps, c[C3PO_PASSES], keep[C3PO_PASSES];
} SCHEDULES[] = C3PO_SCHEDULES; /* by modulation */

enum { B = C3PO_B, U = C3PO_U };
typedef double matrix_row[2 * U]; /* U complex numbers */

/* Replaces the lower triangle of a Gram matrix G by L, with L L^H = G + e I. */
static void factorise(matrix_row *a, double e) {
  for (int u = 0; u < U; u++) {
    double sum[2];
    for (int v = 0; v < u; v++) {
      c3po_inner_product(a[u], a[v], v, sum);
      a[u][2 * v] = (a[u][2 * v] - sum[0]) / a[v][2 * v];
      a[u][2 * v + 1] = (a[u][2 * v + 1] - sum[1]) / a[v][2 * v];
    }
    c3po_inner_product(a[u], a[u], u, sum);
    a[u][2 * u] = sqrt(fmax(a[u][2 * u] - sum[0], 0) + e); /* below 0 only by rounding */
  }
}

/* Column `user` of L^-1, conjugated. Its entries before `user` are zeros, and are not written. */
static void invert_column(matrix_row *L, int user, double *column) {
  column[2 * user] = 1 / L[user][2 * user];
  column[2 * user + 1] = 0;
  for (int u = user + 1; u < U; u++) {
    double sum[2];
    c3po_inner_product(L[u] + 2 * user, column + 2 * user, u - user, sum);
    column[2 * u] = -sum[0] / L[u][2 * u];
    column[2 * u + 1] = sum[1] / L[u][2 * u];
  }
}

/* |A^-1 H|_F^2 for A = H H^H + e I, which is tr(A^-1) - e |A^-1|_F^2. The first U rows of `work`
 * hold the lower triangle of H H^H. An idle user adds nothing, and is left out. */
static double inverse_power(matrix_row *work, double e) {
  matrix_row *columns = work + U;
  double trace = 0, squares = 0;
  int active[U];
  for (int u = 0; u < U; u++) active[u] = work[u][2 * u] > 0;
  factorise(work, e);
  for (int u = 0; u < U; u++) {
    if (!active[u]) continue;
    invert_column(work, u, columns[u]);
    for (int v = 0; v <= u; v++) {
      double entry[2]; /* of A^-1 */
      if (!active[v]) continue;
      c3po_inner_product(columns[u] + 2 * u, columns[v] + 2 * u, U - u, entry);
      squares += (v < u ? 2 : 1) * (entry[0] * entry[0] + entry[1] * entry[1]);
      if (v == u) trace += entry[0];
    }
  }
  return trace - e * squares;
}

/* Its frames are always long, and its settings go with each channel. */
int c3po_configure(const c3po_device *device, unsigned long polls) {
  (void)device;
  (void)polls;
  return C3PO_OK;
}

int c3po_prepare_channel(const double *H, c3po_modulation modulation, double energy,
                         c3po_channel *channel, uint8_t *frame) {
  double column_power = 0, power = 0, zero_forcing;
  int error = c3po_check_channel(H, modulation, energy);
  if (error) return error;

  for (int u = 0; u < U; u++) {
    for (int v = 0; v <= u; v++)
      c3po_inner_product(H + 2 * B * u, H + 2 * B * v, B, channel->work[u] + 2 * v);
    column_power += channel->work[u][2 * u] / B;
  }
  if (column_power > 0)
    power = inverse_power(channel->work, SCHEDULES[modulation].eps * column_power);
  zero_forcing = power > 0 ? sqrt(B / energy / power) : 0;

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
