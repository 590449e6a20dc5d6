// A beat of a channel has one antenna's entries of H and W on one subcarrier. This passes it on to the
// engine of that antenna.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_ofdm_channels #(
    parameter integer B = 4,  // antennas
    parameter integer U = 2,  // users
    parameter integer SUBCARRIERS = 36,  // the bins that are used
    parameter integer ENGINES = 2,  // how many the core has
    parameter integer STRIDE = 1,  // antenna t STRIDE modulo B has turn t
    parameter integer HR_BITS = 8,  // bits of H, the lowest of each part on the stream
    parameter integer HZ_BITS = 6  // bits of W, the highest of each part
) (
    input wire clk,  // the clock; everything happens at its rising edge

    input wire [U*32-1:0] tdata,  // {im, re} for each user
    input wire storing,  // the beat is to be stored
    input wire [$clog2(SUBCARRIERS+1)-1:0] subcarrier,  // of the beat
    input wire [$clog2(B)-1:0] antenna,  // of the beat
    input wire bank,  // that it goes to

    // Three cycles after a beat
    output reg [ENGINES-1:0] write,  // for each engine: store the entries
    output reg [$clog2(B/ENGINES*SUBCARRIERS):0] write_address,  // as c3po_columns_store takes it
    output reg [U*2*HR_BITS-1:0] write_h,  // {im, re} for each user
    output reg [U*2*HZ_BITS-1:0] write_w  // the same, where im has lent 1 to a negative re
);
  localparam integer STEPS = B / ENGINES, INDEX_BITS = $clog2(STEPS * SUBCARRIERS);
  localparam integer ROW_BITS = $clog2(SUBCARRIERS + 1);

  // For each antenna: a one for its engine, and where its entries begin there.
  wire [ENGINES+INDEX_BITS-1:0] places[0:B-1];
  wire kept, kept_bank;
  wire [ROW_BITS-1:0] kept_subcarrier;
  reg [$clog2(B)-1:0] held_antenna;
  reg [ENGINES-1:0] engine;
  reg [INDEX_BITS-1:0] first_index;
  wire [INDEX_BITS+ROW_BITS-1:0]
      index = {{ROW_BITS{1'b0}}, first_index} + {{INDEX_BITS{1'b0}}, kept_subcarrier};
  wire unused_index = ^index;
  c3po_delay_registers #(
      .BITS  (2 + ROW_BITS),
      .CYCLES(2)
  ) u_kept (
      .clk(clk),
      .in ({storing, bank, subcarrier}),
      .out({kept, kept_bank, kept_subcarrier})
  );
  always @(posedge clk) begin
    held_antenna <= antenna;
    {engine, first_index} <= places[held_antenna];
    write <= engine & {ENGINES{kept}};
    write_address <= {index[INDEX_BITS-1:0], kept_bank};
  end

  genvar turn, u;
  generate
    for (turn = 0; turn < B; turn = turn + 1) begin : g_turn
      localparam [ENGINES-1:0] ENGINE = 1 << turn / STEPS;
      localparam integer FIRST_INDEX = turn % STEPS * SUBCARRIERS;
      assign places[turn*STRIDE%B] = {ENGINE, FIRST_INDEX[INDEX_BITS-1:0]};
    end

    for (u = 0; u < U; u = u + 1) begin : g_user
      reg [15:0] re, im;
      reg [2*HR_BITS-1:0] h;
      wire [HZ_BITS-1:0] w_re, w_im;
      wire [32:0] unused_bits;
      assign unused_bits[31:0] = {re, im};
      c3po_saturate_symmetric #(
          .IN_BITS (HZ_BITS),
          .OUT_BITS(HZ_BITS)
      ) u_w (
          .clk(clk),
          .in({im[15-:HZ_BITS], re[15-:HZ_BITS]}),
          .flagged_in(1'b0),
          .out({w_im, w_re}),
          .flagged(unused_bits[32])
      );
      always @(posedge clk) begin
        {im, re} <= tdata[32*u+:32];
        h <= {im[HR_BITS-1:0], re[HR_BITS-1:0]};
        write_h[u*2*HR_BITS+:2*HR_BITS] <= h;
        write_w[u*2*HZ_BITS+:2*HZ_BITS] <= {w_im - {{(HZ_BITS - 1) {1'b0}}, w_re[HZ_BITS-1]}, w_re};
      end
    end
  endgenerate
endmodule

`default_nettype wire
