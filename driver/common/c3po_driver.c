/* The part of the driver that both streaming tops share. */
#include <math.h>
#include <string.h>

#include "c3po_shared.h"

enum { B = C3PO_B, U = C3PO_U, LANES = B / U, N = 2 * U, MOST_SWEEPS = 50 };

int c3po_identify(const c3po_device *device) {
  int is_ours = device->read(device->bus, C3PO_ID) == C3PO_OUR_ID &&
                device->read(device->bus, C3PO_CONSTANTS) == C3PO_OUR_CONSTANTS;
  return is_ours ? C3PO_OK : C3PO_WRONG_CORE;
}

uint32_t c3po_take_flags(const c3po_device *device) {
  uint32_t flags = device->read(device->bus, C3PO_STATUS) & C3PO_ALL_FLAGS;
  device->write(device->bus, C3PO_STATUS, flags);
  return flags;
}

static double mean_power(const double *values, int count) {
  double sum = 0;
  for (int n = 0; n < 2 * count; n++) sum += values[n] * values[n];
  return sum / count;
}

void c3po_normalize_users(double *H) {
  for (double *row = H; row < H + 2 * U * B; row += 2 * B) {
    double rms = sqrt(mean_power(row, B));
    for (int n = 0; n < 2 * B && rms > 0; n++) row[n] /= rms;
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

int c3po_check_channel(const double *H, c3po_modulation modulation, double energy) {
  if ((unsigned)modulation > C3PO_64QAM || !(C3PO_MODULATIONS >> modulation & 1))
    return C3PO_BAD_INPUT;
  if (!isfinite(energy) || energy <= 0) return C3PO_BAD_INPUT;
  for (int u = 0; u < U; u++) {
    double rms = sqrt(mean_power(H + 2 * B * u, B));
    if (!(rms <= C3PO_MOST_RMS)) return C3PO_BAD_INPUT;
    if (rms < C3PO_LEAST_RMS && (rms > 0 || !C3PO_IDLE_USERS)) return C3PO_SMALL_INPUT;
  }
  return C3PO_OK;
}

void c3po_eigenvalues(const double *H, c3po_channel *channel, double eigenvalues[C3PO_U]) {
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

/* As a little-endian int16: nearest with ties to even, and saturated. */
static void put(uint8_t *bytes, double value, int fraction_bits) {
  uint16_t word = (uint16_t)(int32_t)fmin(fmax(rint(ldexp(value, fraction_bits)), -32768), 32767);
  bytes[0] = (uint8_t)(word & 0xFF);
  bytes[1] = (uint8_t)(word >> 8);
}

void c3po_pack_channel(const double *H, const c3po_channel *channel, uint8_t *frame) {
  memset(frame, 0, C3PO_CHANNEL_BYTES);
  for (int beat = 0; beat < U * U; beat++)
    for (int n = 0; n < 2 * LANES; n++)
      put(frame + beat * C3PO_H_BEAT_BYTES + 2 * n, channel->scale * *H++, C3PO_H_FRAC);
}

int c3po_pack_symbols(const double *s, size_t vectors, uint8_t *frame) {
  for (size_t n = 0; n < vectors * 2 * U; n++)
    if (!(fabs(s[n]) < ldexp(1, 15 - C3PO_S_FRAC))) return C3PO_BAD_INPUT;
  for (size_t n = 0; n < vectors * 2 * U; n++) put(frame + 2 * n, s[n], C3PO_S_FRAC);
  return C3PO_OK;
}

void c3po_unpack_phases(const uint8_t *frame, size_t vectors, uint8_t *phases) {
  for (size_t beat = 0; beat < vectors * U; beat++)
    memmove(phases + beat * LANES, frame + beat * C3PO_PHASE_BEAT_BYTES, LANES);
}
