/* The driver's part for c3po_axis. */
#include <math.h>

#include "c3po_shared.h"

enum { B = C3PO_B, U = C3PO_U, N = 2 * U, MOST_SWEEPS = 50 };

/* Jacobi's rotation in the plane of p and q, which makes a[p][q] zero. */
static void rotate(double a[N][N], int p, int q) {
  double angle = 0.5 * atan(2 * a[p][q] / (a[q][q] - a[p][p])), c = cos(angle), s = sin(angle);
  for (int k = 0; k < N; k++) {
    double kp = a[k][p], kq = a[k][q];
    a[k][p] = c * kp - s * kq;
    a[k][q] = s * kp + c * kq;
  }
  for (int k = 0; k < N; k++) {
    double pk = a[p][k], qk = a[q][k];
    a[p][k] = c * pk - s * qk;
    a[q][k] = s * pk + c * qk;
  }
}

/* The real matrix [Re -Im; Im Re] of H H^H, which has each of its eigenvalues twice. */
static void fill_gram(const double *H, double a[N][N]) {
  for (int u = 0; u < U; u++) {
    for (int v = 0; v < U; v++) {
      double entry[2];
      c3po_inner_product(H + 2 * B * u, H + 2 * B * v, B, entry);
      a[u][v] = a[U + u][U + v] = entry[0];
      a[U + u][v] = entry[1];
      a[u][U + v] = -entry[1];
    }
  }
}

/* Of H H^H, in rising order. */
static void find_eigenvalues(const double *H, c3po_channel *channel, double eigenvalues[C3PO_U]) {
  double(*a)[N] = channel->work, sorted[N];
  fill_gram(H, a);
  for (int sweep = 0, turned = 1; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = 0;
    for (int p = 0; p < N; p++) {
      for (int q = p + 1; q < N; q++) {
        if (fabs(a[p][q]) <= 1e-14 * B) continue;
        rotate(a, p, q);
        turned = 1;
      }
    }
  }
  for (int n = 0, place; n < N; n++) {
    for (place = n; place > 0 && sorted[place - 1] > a[n][n]; place--)
      sorted[place] = sorted[place - 1];
    sorted[place] = a[n][n];
  }
  for (int u = 0; u < U; u++) eigenvalues[u] = fmax(sorted[2 * u], 0);
}

/* Only the direction of s counts, and a channel that the steps could diverge on is scaled down. */
int c3po_fill_channel(const double *H, c3po_modulation modulation, double energy,
                      c3po_channel *channel, uint8_t *frame) {
  double eigenvalues[C3PO_U], largest;
  int error = c3po_find_user_gains(H, modulation, energy, channel);
  if (error) return error;
  H = c3po_without_path_loss(H, channel);
  find_eigenvalues(H, channel, eigenvalues);
  largest = eigenvalues[C3PO_U - 1];
  channel->scale = largest > C3PO_EIGENVALUE_LIMIT ? C3PO_SAFE_NORM / sqrt(largest) : 1;
  c3po_pack_channel(H, channel->scale, frame);
  return C3PO_OK;
}
