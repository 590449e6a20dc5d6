// Turns the words CONTROL and PASS of a channel's header into the settings of each pass, in one cycle.
// golden/c3po/designs/descent/settings.py defines their fields.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_pass_settings #(
    parameter integer PASSES = 2  // over all antennas
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [(2+PASSES)*32-1:0] header,  // its first word, CONTROL, and each PASS
    // For each pass: {signs only, keep, the gain less that of the pass before}
    output reg [PASSES*28-1:0] settings
);
  wire signs_only = header[32];
  wire [PASSES*32+31:0] passes = {header[64+:PASSES*32], 32'd0};  // no gain before the first
  wire unused_bits = ^{header[63:0], passes};

  integer p;
  always @(posedge clk)
    for (p = 0; p < PASSES; p = p + 1)
      settings[p*28+:28] <= {
        signs_only, passes[p*32+52+:9], {1'b0, passes[p*32+32+:17]} - {1'b0, passes[p*32+:17]}
      };
endmodule

`default_nettype wire
