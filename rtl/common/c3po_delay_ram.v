// Like c3po_delay_registers, for 2 cycles or more, but in a RAM.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_delay_ram #(
    parameter integer BITS   = 8,  // of a value
    parameter integer CYCLES = 16  // 2 or more
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [BITS-1:0] in,  // a value in every cycle
    output reg [BITS-1:0] out  // the value from CYCLES cycles ago
);
  localparam integer ADDRESS_BITS = $clog2(CYCLES), AGE = CYCLES - 1;

  reg [BITS-1:0] ring[0:(1<<ADDRESS_BITS)-1];
  // Any start will do. This one keeps X out of a simulation.
  reg [ADDRESS_BITS-1:0] oldest;
  initial oldest = 0;
  wire [ADDRESS_BITS-1:0] newest = oldest + AGE[ADDRESS_BITS-1:0];

  always @(posedge clk) begin
    oldest <= oldest + 1'b1;
    ring[newest] <= in;
    out <= ring[oldest];
  end
endmodule

`default_nettype wire
