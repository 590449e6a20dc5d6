// Feeds c3po_prox one input a cycle and writes what comes out to stdout, 32 bits for each:
// {phase, x}. The arguments are the latency, rho, and the step between values of Im(z).
// z is 18/11, of which the unit keeps 14/7. The four bits that it drops get noise.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "Vtop.h"

int main(int, char** argv) {
  const uint32_t latency = std::atoi(argv[1]), step = std::atoi(argv[3]), size = 1 << 14;
  Vtop top;
  top.rho = std::atoi(argv[2]);
  std::vector<uint32_t> row(size + latency);
  uint32_t noise = 1;
  for (uint32_t im = 0; im < size; im += step) {
    for (uint32_t re = 0; re < size + latency; ++re) {
      noise = noise * 1664525 + 1013904223;
      top.z = uint64_t{im << 4 | noise >> 28} << 18 | (re % size) << 4 | (noise >> 24 & 15);
      top.clk = 0;
      top.eval();
      row[re] = uint32_t{top.phase} << 28 | top.x;
      top.clk = 1;
      top.eval();
    }
    if (std::fwrite(&row[latency], sizeof row[0], size, stdout) != size) return 1;
  }
  return 0;
}
