// The clock of c3po_replay.v. Verilator's own would need timing support, which builds slowly.
#include "Vtop.h"

int main(int argc, char** argv) {
  Verilated::commandArgs(argc, argv);
  Vtop top;
  for (top.tick = 0; !Verilated::gotFinish(); top.tick = !top.tick) top.eval();
  return 0;
}
