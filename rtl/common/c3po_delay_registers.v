// `out` is `in`, CYCLES cycles later.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_delay_registers #(
    parameter integer BITS   = 8,  // of a value
    parameter integer CYCLES = 1   // 1 or more
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [BITS-1:0] in,  // a value in every cycle
    output wire [BITS-1:0] out  // the value from CYCLES cycles ago
);
  reg [CYCLES*BITS-1:0] line;
  wire [(CYCLES+1)*BITS-1:0] taps = {line, in};
  always @(posedge clk) line <= taps[CYCLES*BITS-1:0];
  assign out = taps[CYCLES*BITS+:BITS];
endmodule

`default_nettype wire
