// `out` is `in`, CYCLES cycles later.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_delay #(
    parameter integer BITS   = 8,
    parameter integer CYCLES = 1
) (
    input wire clk,
    input wire [BITS-1:0] in,
    output wire [BITS-1:0] out
);
  reg [CYCLES*BITS-1:0] line;
  wire [(CYCLES+1)*BITS-1:0] taps = {line, in};
  always @(posedge clk) line <= taps[CYCLES*BITS-1:0];
  assign out = taps[CYCLES*BITS+:BITS];
endmodule

`default_nettype wire
