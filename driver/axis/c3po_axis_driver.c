/* The driver's part for c3po_axis. */
#include <math.h>

#include "c3po_shared.h"

int c3po_configure(const c3po_device *device, unsigned long polls) {
  static const uint32_t writes[][2] = C3PO_SCHEDULE;
  uint32_t intake = device->read(device->bus, C3PO_INTAKE);
  /* Without that register, a write to it would get SLVERR. */
  if (!(intake & C3PO_INTAKE_PRESENT_MASK)) return C3PO_WRONG_CORE;

  device->write(device->bus, C3PO_INTAKE, intake | C3PO_INTAKE_PAUSE_MASK);
  while (polls && device->read(device->bus, C3PO_STATUS) & C3PO_STATUS_BUSY_MASK) polls--;
  for (size_t n = 0; polls && n < sizeof writes / sizeof *writes; n++)
    device->write(device->bus, writes[n][0], writes[n][1]);
  device->write(device->bus, C3PO_INTAKE, polls ? C3PO_INTAKE_LONG_FRAMES_MASK : intake);
  return polls ? C3PO_OK : C3PO_STILL_BUSY;
}

/* Only the direction of s counts, and a channel that the steps could diverge on is scaled down. */
int c3po_prepare_channel(const double *H, c3po_modulation modulation, double energy,
                         c3po_channel *channel, uint8_t *frame) {
  double eigenvalues[C3PO_U], largest;
  int error = c3po_check_channel(H, modulation, energy);
  if (error) return error;
  c3po_eigenvalues(H, channel, eigenvalues);
  largest = eigenvalues[C3PO_U - 1];
  channel->scale = largest > C3PO_EIGENVALUE_LIMIT ? C3PO_SAFE_NORM / sqrt(largest) : 1;
  c3po_pack_channel(H, channel, frame);
  return C3PO_OK;
}

/* No setting goes with a channel. */
void c3po_announce_channel(const c3po_device *device, const c3po_channel *channel) {
  (void)device;
  (void)channel;
}
