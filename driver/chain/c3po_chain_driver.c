/* The driver's part for c3po_chain. */
#include <math.h>

#include "c3po_shared.h"

static const struct {
  uint32_t control;
  double eps, c[C3PO_PASSES], keep[C3PO_PASSES];
} SCHEDULES[] = C3PO_SCHEDULES; /* by modulation */
static const double RIDGES[] = C3PO_RIDGES; /* likewise, for a core with steering */

enum { B = C3PO_B, U = C3PO_U };
typedef double matrix_row[2 * U]; /* U complex numbers */
/* Of |H|_F^2. With less on its diagonal, rounding could leave a singular H H^H with no factor. */
static const double LEAST_LOAD = 1e-12;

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

/* The lower triangle of H H^H. Returns its trace, and notes which users are not idle. */
static double fill_gram(const double *H, matrix_row *gram, int active[U]) {
  double trace = 0;
  for (int u = 0; u < U; u++) {
    for (int v = 0; v <= u; v++)
      c3po_inner_product(H + 2 * B * u, H + 2 * B * v, B, gram[u] + 2 * v);
    trace += gram[u][2 * u];
    active[u] = gram[u][2 * u] > 0;
  }
  return trace;
}

/* Replaces the Gram matrix G in the first U rows of `work` by the whole of (G + e I)^-1, with zeros
 * for an idle user. Returns the trace of that. */
static double invert(matrix_row *work, double e, const int active[U]) {
  matrix_row *columns = work + U;
  double trace = 0;
  factorise(work, e);
  for (int u = 0; u < U; u++) invert_column(work, u, columns[u]);
  for (int u = 0; u < U; u++) {
    for (int v = 0; v <= u; v++) {
      double entry[2] = {0, 0};
      if (active[u] && active[v])
        c3po_inner_product(columns[u] + 2 * u, columns[v] + 2 * u, U - u, entry);
      work[v][2 * u] = work[u][2 * v] = entry[0];
      work[v][2 * u + 1] = -entry[1];
      work[u][2 * v + 1] = entry[1];
    }
    trace += work[u][2 * u];
  }
  return trace;
}

/* |A^-1 H|_F^2 for A = H H^H + e I, which is tr(A^-1) - e |A^-1|_F^2. `work` holds H H^H. */
static double inverse_power(matrix_row *work, double e, const int active[U]) {
  double power = invert(work, e, active), squares[2];
  for (int u = 0; u < U; u++) {
    c3po_inner_product(work[u], work[u], U, squares);
    power -= e * squares[0];
  }
  return power;
}

/* W = a (H H^H + e I)^-1 H, below H in the frame. H is not all zeros. */
static void pack_steering(const double *H, double ridge, matrix_row *work, uint8_t *frame) {
  int active[U], users = 0;
  double total = fill_gram(H, work, active), e, a;
  for (int u = 0; u < U; u++) users += active[u];
  e = fmax(ridge / users, LEAST_LOAD) * total;
  /* The sum of Re(w_b^H h_b) over the antennas is a (users - e tr(A^-1)). */
  a = total / (users - e * invert(work, e, active));
  for (int b = 0; b < B; b++) {
    double conjugated[2 * U], w[2];
    for (int u = 0; u < U; u++) {
      conjugated[2 * u] = H[2 * (B * u + b)];
      conjugated[2 * u + 1] = -H[2 * (B * u + b) + 1];
    }
    for (int u = 0; u < U; u++) {
      c3po_inner_product(work[u], conjugated, U, w);
      c3po_pack_entry(U + u, b, a * w[0], a * w[1], frame);
    }
  }
}

/* Its frames are always long, and its settings go with each channel. */
int c3po_configure(const c3po_device *device, unsigned long polls) {
  (void)device;
  (void)polls;
  return C3PO_OK;
}

int c3po_prepare_channel(const double *H, c3po_modulation modulation, double energy,
                         c3po_channel *channel, uint8_t *frame) {
  double total, column_power, power = 0, zero_forcing;
  int active[U], error = c3po_check_channel(H, modulation, energy);
  if (error) return error;

  total = fill_gram(H, channel->work, active);
  column_power = total / B;
  if (total > 0) {
    double e = fmax(SCHEDULES[modulation].eps / B, LEAST_LOAD) * total;
    power = inverse_power(channel->work, e, active);
  }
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
  c3po_pack_channel(H, 1, frame);
  if (C3PO_ROWS == 2 * U && total > 0)
    pack_steering(H, RIDGES[modulation], channel->work, frame);
  return C3PO_OK;
}

void c3po_announce_channel(const c3po_device *device, const c3po_channel *channel) {
  device->write(device->bus, C3PO_CONTROL, channel->settings[0]);
  for (uint32_t p = 0; p < C3PO_PASSES; p++)
    device->write(device->bus, C3PO_PASS(p), channel->settings[1 + p]);
}
