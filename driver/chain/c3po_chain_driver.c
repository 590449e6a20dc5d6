/* The driver's part for c3po_chain. */
#include "c3po_descent.h"

/* W = a (H H^H + e I)^-1 H, below H in the frame. H is not all zeros. */
static void pack_steering(const double *H, double ridge, matrix_row *work, uint8_t *frame) {
  int active[U], users = 0;
  double total = fill_gram(H, work, active), e, a;
  for (int u = 0; u < U; u++) users += active[u];
  e = fmax(ridge / users, LEAST_LOAD) * total;
  /* The sum of Re(w_b^H h_b) over the antennas is a (users - e tr(A^-1)). */
  a = total / (users - e * invert(work, e, active));
  for (int b = 0; b < B; b++) {
    double w[2 * U];
    steer(work, H, b, w);
    for (int u = 0; u < U; u++) c3po_pack_entry(U + u, b, a * w[2 * u], a * w[2 * u + 1], frame);
  }
}

int c3po_fill_channel(const double *H, c3po_modulation modulation, double energy,
                      c3po_channel *channel, uint8_t *frame) {
  double total, column_power, power = 0, zero_forcing;
  int active[U], error = c3po_find_user_gains(H, modulation, energy, channel);
  if (error) return error;
  H = c3po_without_path_loss(H, channel);

  total = fill_gram(H, channel->work, active);
  column_power = total / B;
  if (total > 0) {
    double e = fmax(SCHEDULES[modulation].eps / B, LEAST_LOAD) * total;
    power = inverse_power(channel->work, e, active);
  }
  zero_forcing = power > 0 ? sqrt(B / energy / power) : 0;
  if ((error = fill_settings(modulation, zero_forcing, column_power, channel->settings)))
    return error;

  channel->scale = 1;
  c3po_pack_channel(H, 1, frame);
  if (C3PO_ROWS == 2 * U && total > 0)
    pack_steering(H, RIDGES[modulation], channel->work, frame);
  return C3PO_OK;
}
