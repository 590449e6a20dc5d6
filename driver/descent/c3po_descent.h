/* What the drivers of c3po_chain and c3po_ofdm share: the inverses that W and the gains come from,
 * and a channel's settings. Only a core's own C file includes this. */
#ifndef C3PO_DESCENT_H
#define C3PO_DESCENT_H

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

/* CONTROL and each PASS. `zero_forcing` is the gain of that precoder, and `column_power` is the mean
 * of |h_b|^2 over the antennas. */
static int fill_settings(c3po_modulation modulation, double zero_forcing, double column_power,
                         uint32_t *settings) {
  settings[0] = SCHEDULES[modulation].control;
  for (int p = 0; p < C3PO_PASSES; p++) {
    double gain = rint(ldexp(zero_forcing * SCHEDULES[modulation].c[p], C3PO_GAIN_FRAC));
    double keep = rint(ldexp(column_power * SCHEDULES[modulation].keep[p], C3PO_KEEP_FRAC));
    if (gain > C3PO_PASS_GAIN_MASK) return C3PO_BAD_INPUT;
    keep = fmin(keep, C3PO_PASS_KEEP_MASK >> C3PO_PASS_KEEP_SHIFT);
    settings[1 + p] = (uint32_t)gain | (uint32_t)keep << C3PO_PASS_KEEP_SHIFT;
  }
  return C3PO_OK;
}

/* Column `antenna` of `inverse` times H, with the parts of each user side by side. */
static void steer(matrix_row *inverse, const double *H, int antenna, double w[2 * U]) {
  double conjugated[2 * U];
  for (int u = 0; u < U; u++) {
    conjugated[2 * u] = H[2 * (B * u + antenna)];
    conjugated[2 * u + 1] = -H[2 * (B * u + antenna) + 1];
  }
  for (int u = 0; u < U; u++) c3po_inner_product(inverse[u], conjugated, U, w + 2 * u);
}

#endif
