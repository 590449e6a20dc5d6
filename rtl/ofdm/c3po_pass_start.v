// What the first station needs at the start of each pass: the terms that bring R to the pass's gain,
// the signs that f may have, and keep. The settings of both banks are stored here.
// The terms for position n come at time 8 + n, and are 0 after the round's first step.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_pass_start #(
    parameter integer U = 2,  // users
    parameter integer FFT = 64,  // the size of the FFT
    parameter integer SUBCARRIERS = 36,  // the bins that are used
    parameter integer STEPS = 4,  // steps in a round
    parameter integer PASSES = 2,  // over all antennas
    parameter integer ADDRESS_BITS = 7,  // of an address of the stored symbols
    parameter integer R_BITS = 12,  // bits of a part of the residual r
    parameter integer DROP = 14  // bits that the gain times s loses, to have the fraction bits of R
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire restart,  // high while the ring is empty; times count from its end

    input wire store,  // a channel has ended, so keep its settings
    input wire store_bank,  // the bank of that channel
    input wire [PASSES*28-1:0] settings,  // from c3po_pass_settings

    // From time 0, for a round
    input wire [1:0] pass,  // the one that the first station's OFDM symbol begins
    input wire bank,  // the bank of its channel
    input wire [ADDRESS_BITS-1:0] base,  // the address of its first subcarrier's symbols
    output reg [17:0] keep,  // from time 5: {for a part of a diagonal, for an axis}

    output reg [ADDRESS_BITS-1:0] address,  // of the symbols that are wanted
    input wire [U*32-1:0] s,  // those symbols, two cycles later

    // As c3po_residual takes them. `line_in` is from the ring's last station, in the same cycle
    input wire [U*(2*R_BITS+4):0] line_in,  // from the ring's last station
    output wire [U*(2*R_BITS+4):0] line,  // for the first station, in the same cycle
    output reg [U*2*(34-DROP)-1:0] terms  // the gain's fall times s, which R loses
);
  localparam integer INDEX_BITS = $clog2(SUBCARRIERS);

  reg [PASSES*28-1:0] stored_0, stored_1;
  wire [PASSES*28-1:0] of_bank = bank ? stored_1 : stored_0;
  reg signs_only, first_pass;
  reg [17:0] rise;  // of the gain, since the pass before
  reg signed [17:0] fall;
  // 181 / 256 stands for 1 / sqrt(2). It is 16 * 11 + 5, and 11 is 2 * 5 + 1.
  reg [8:0] chosen_keep, on_axis;
  reg [11:0] fivefold;
  reg [12:0] elevenfold;
  wire [16:0] on_diagonal = {elevenfold, 4'd0} + {5'd0, fivefold};
  wire unused_bits = ^{on_diagonal[7:0], line_in[U*2*R_BITS+:4*U]};
  always @(posedge clk) begin
    if (store && !store_bank) stored_0 <= settings;
    if (store && store_bank) stored_1 <= settings;
    {signs_only, chosen_keep, rise} <= of_bank[pass*28+:28];
    first_pass <= pass == 2'd0;
    fall <= -rise;
    on_axis <= first_pass ? 9'd0 : chosen_keep;
    fivefold <= {1'b0, on_axis, 2'b00} + {3'b000, on_axis};
    elevenfold <= {fivefold, 1'b0} + {4'd0, on_axis};
    keep <= {on_diagonal[16:8], on_axis};
  end

  wire used, wanted, unused_begins;  // `wanted` comes with s
  wire [INDEX_BITS-1:0] subcarrier;
  wire [$clog2(STEPS)-1:0] step;
  wire [$clog2(FFT)-1:0] unused_position;
  c3po_band #(
      .FFT(FFT),
      .SUBCARRIERS(SUBCARRIERS),
      .STEPS(STEPS),
      .ENTRIES(SUBCARRIERS),
      .DELAY(2)
  ) u_band (
      .clk(clk),
      .restart(restart),
      .begins(unused_begins),
      .used(used),
      .index(subcarrier)
  );
  c3po_ring_time #(
      .PERIOD(STEPS * FFT),
      .DELAY (2)
  ) u_step (
      .clk(clk),
      .restart(restart),
      .count({step, unused_position})
  );
  c3po_delay_registers #(
      .BITS  (1),
      .CYCLES(3)
  ) u_wanted (
      .clk(clk),
      .in (used && step == 0),
      .out(wanted)
  );
  always @(posedge clk) address <= base + {{(ADDRESS_BITS - INDEX_BITS) {1'b0}}, subcarrier};

  // Before the first pass R is 0.
  reg [4*U-1:0] allowed;
  assign line = {
    line_in[U*(2*R_BITS+4)] && !first_pass,
    allowed,
    line_in[0+:U*2*R_BITS] & {U * 2 * R_BITS{!first_pass}}
  };

  genvar part;
  generate
    for (part = 0; part < 2 * U; part = part + 1) begin : g_part
      wire signed [15:0] value = s[16*part+:16];
      reg signed [15:0] symbol;
      reg signed [33:0] product;
      reg [1:0] signs;
      wire [DROP-1:0] unused_fraction = product[DROP-1:0];
      always @(posedge clk) begin
        symbol <= wanted ? value : 16'sd0;
        product <= fall * symbol;
        terms[part*(34-DROP)+:34-DROP] <= product[33:DROP];
        signs <= wanted ? {value < 0, value > 0} | {2{!signs_only}} : 2'b00;
        allowed[2*part+:2] <= signs;
      end
    end
  endgenerate
endmodule

`default_nettype wire
