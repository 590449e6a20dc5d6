/* The driver's part for c3po_ofdm. A subcarrier, or a user's row on one, counts for nothing if it is
 * all zeros. */
#include <string.h>

#include "c3po_descent.h"

enum { K = C3PO_SUBCARRIERS, SHARE = C3PO_W_SHARE, RUNS = (K + SHARE - 1) / SHARE };
enum { MATRIX = 2 * U * B };  /* doubles of one subcarrier's H */
enum { GAIN_STRIDE = 12 };    /* the gain looks at one subcarrier of each resource block */

static double energy_of(const double *values, int count) {
  double sum = 0;
  for (int n = 0; n < count; n++) sum += values[n] * values[n];
  return sum;
}

/* The gain of zero forcing for symbols of energy 1, and the mean of |h_b|^2. */
static void measure(const double *H, double eps, c3po_channel *channel, double *gain,
                    double *column_power) {
  unsigned char is_used[K];
  double total = 0, power = 0, e;
  int used = 0, seen = 0, looked_at = 0, active[U];
  for (long k = 0; k < K; k++) {
    double energy = energy_of(c3po_without_path_loss(H + k * MATRIX, channel), MATRIX);
    total += energy;
    used += is_used[k] = energy > 0;
  }
  total /= used ? used : 1;
  e = fmax(eps / B, LEAST_LOAD) * total;
  for (long k = 0; k < K; k++) {
    if (!is_used[k] || seen++ % GAIN_STRIDE) continue;
    fill_gram(c3po_without_path_loss(H + k * MATRIX, channel), channel->work, active);
    power += inverse_power(channel->work, e, active);
    looked_at++;
  }
  *gain = power > 0 ? sqrt((double)B * C3PO_FFT / K * looked_at / power) : 0;
  *column_power = total / B;
}

static int run_length(int run) { return (run + 1) * SHARE > K ? K - run * SHARE : SHARE; }

/* The channel that one run of subcarriers takes its W from. */
static const double *mean_of(const double *H, long run, c3po_channel *channel) {
  double *mean = channel->copy;
  H += run * SHARE * MATRIX;
  if (SHARE == 1) return c3po_without_path_loss(H, channel);
  memset(mean, 0, MATRIX * sizeof *mean);
  for (int u = 0; u < U; u++) {
    double *sum = mean + 2 * B * u;
    int rows = 0;
    for (long k = 0; k < run_length((int)run); k++) {
      const double *row = H + k * MATRIX + 2 * B * u;
      int first = 0;
      while (first < 2 * B && row[first] == 0) first++;
      rows += first < 2 * B;
      for (int n = first; n < 2 * B; n++) sum[n] += row[n];
    }
    for (int n = 0; n < 2 * B && rows > 1; n++) sum[n] /= rows;
  }
  return c3po_without_path_loss(mean, channel);
}

/* Fills `inverses` with (H H^H + e I)^-1 for each run. Returns the band's factor a. */
static double invert_runs(const double *H, double ridge, c3po_channel *channel) {
  double total = 0, traces = 0, e;
  int rows = 0, used = 0, active[U];
  for (int run = 0; run < RUNS; run++) {
    double trace = fill_gram(mean_of(H, run, channel), channel->inverses[run], active);
    for (int u = 0; u < U; u++) rows += active[u];
    total += trace;
    used += trace > 0;
  }
  e = used ? fmax(ridge / rows, LEAST_LOAD / used) * total : 1;
  for (int run = 0; run < RUNS; run++) {
    for (int u = 0; u < U; u++) {
      memcpy(channel->work[u], channel->inverses[run][u], 2 * (size_t)(u + 1) * sizeof(double));
      active[u] = channel->work[u][2 * u] > 0;
    }
    traces += invert(channel->work, e, active);
    memcpy(channel->inverses[run], channel->work, sizeof channel->inverses[run]);
  }
  /* The sum of Re(w_b^H h_b) over antennas and runs is a (rows - e traces). */
  return used ? total / (rows - e * traces) : 0;
}

/* Nearest with ties to even, and saturated. */
static unsigned code_of(double value, double least, double most) {
  return (unsigned)lrint(value > most ? most : value < least ? least : value);
}

/* A part on the stream has that of W in its highest bits, and that of H in its lowest. */
static inline void put_part(uint8_t *bytes, unsigned of_w, double of_h) {
  const double most = (1 << (C3PO_H_BITS - 1)) - 1;
  unsigned code = code_of(of_h * (1 << C3PO_H_FRAC), -most - 1, most);
  unsigned part = of_w | (code & ((1u << C3PO_H_BITS) - 1));
  bytes[0] = (uint8_t)(part & 0xFF);
  bytes[1] = (uint8_t)(part >> 8 & 0xFF);
}

/* The beats of one run. */
static void pack_run(const double *H, int run, double a, c3po_channel *channel, uint8_t *frame) {
  const double most_w = (1 << (C3PO_W_BITS - 1)) - 1;
  const double *mean = mean_of(H, run, channel);
  for (int b = 0; b < B; b++) {
    double w[2 * U];
    unsigned high[2 * U];
    steer(channel->inverses[run], mean, b, w);
    for (int n = 0; n < 2 * U; n++)
      high[n] = code_of(a * w[n] * (1 << C3PO_W_FRAC), -most_w, most_w) << (16 - C3PO_W_BITS);
    for (long k = (long)run * SHARE; k < (long)run * SHARE + run_length(run); k++) {
      uint8_t *bytes = frame + (k * B + b) * C3PO_H_BEAT_BYTES;
      const double *h = H + k * MATRIX + 2 * b;
      for (int n = 0; n < 2 * U; n += 2, h += 2 * B) {
        const double gain = channel->user_gains[n / 2];
        put_part(bytes + 2 * n, high[n], gain * h[0]);
        put_part(bytes + 2 * n + 2, high[n + 1], gain * h[1]);
      }
      for (int n = 4 * U; n < C3PO_H_BEAT_BYTES; n++) bytes[n] = 0;
    }
  }
}

int c3po_fill_channel(const double *H, c3po_modulation modulation, double energy,
                      c3po_channel *channel, uint8_t *frame) {
  double gain, column_power, a;
  int error = c3po_find_user_gains(H, modulation, energy, channel);
  if (error) return error;
  measure(H, SCHEDULES[modulation].eps, channel, &gain, &column_power);
  if ((error = fill_settings(modulation, gain / sqrt(energy), column_power, channel->settings)))
    return error;
  channel->scale = 1;
  a = invert_runs(H, RIDGES[modulation], channel);
  for (int run = 0; run < RUNS; run++) pack_run(H, run, a, channel, frame);
  return C3PO_OK;
}
