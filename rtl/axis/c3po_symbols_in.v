// Takes a vector of symbols and offers first_x * s / |s| as the w of the product H^H w. That
// product then gives v and the first x together. `valid` follows its last symbol by U + 44
// cycles at the earliest, and `w` holds for two cycles after `take`.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_symbols_in #(
    parameter integer U = 16,  // users
    parameter integer W_BITS = 8,  // bits of a part of w
    parameter integer W_FRAC = 4  // how many of those are after the point
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    // From c3po_symbol_frames
    output reg receiving,  // there is room for the symbols of a vector
    input wire keep,  // `symbol` is to be stored
    input wire [31:0] symbol,  // {im, re}, 16/12 each
    input wire [$clog2(U)-1:0] col,  // its user
    input wire accepted,  // it is the last of a vector
    input wire accepted_bank,  // the bank of that vector's channel

    input wire [1:0] first_x,  // the scale is 2^(first_x - 1)
    output wire too_small,  // |s| is below 1/2, 40 cycles after `accepted`
    output wire [1:0] in_use,  // the banks that waiting vectors need

    output reg valid,  // a vector is on offer in `w`
    input wire take,  // it is taken
    output reg bank,  // the bank of its channel
    output reg [U*2*W_BITS-1:0] w  // first_x s / |s|, user 0 lowest
);
  localparam integer LAST = U - 1;

  reg waiting, reading, frame_bank;
  assign in_use = {1'b0, !receiving} << frame_bank | {1'b0, valid} << bank;

  // |s|^2, as the symbols arrive.
  reg signed [15:0] in_re, in_im;
  reg [30:0] re_squared, im_squared;
  reg [37:0] energy;
  reg [1:0] kept, first;
  reg [2:0] ended;
  always @(posedge clk) begin
    {in_im, in_re} <= symbol;
    re_squared <= in_re * in_re;
    im_squared <= in_im * in_im;
    kept <= {kept[0], keep};
    first <= {first[0], col == {$clog2(U) {1'b0}}};
    if (kept[1]) energy <= (first[1] ? 38'd0 : energy) + {7'd0, re_squared} + {7'd0, im_squared};
    ended <= rst ? 3'b000 : {ended[1:0], accepted};
  end

  wire inverted;
  wire [16:0] inverse;
  c3po_inverse_norm u_norm (
      .clk(clk),
      .rst(rst),
      .start(ended[2]),
      .energy(energy),
      .done(inverted),
      .too_small(too_small),
      .inverse(inverse)
  );

  reg [$clog2(U)-1:0] user;
  wire [31:0] s;
  c3po_row_memory #(
      .ADDRESS_BITS($clog2(U)),
      .BITS(32)
  ) u_symbols (
      .clk(clk),
      .write(keep),
      .write_address(col),
      .write_entry(symbol),
      .read(1'b1),
      .read_address(user),
      .entry(s)
  );

  // With 27 fraction bits, s / |s| fits 29 bits.
  reg signed [28:0] unit_re, unit_im;
  wire [31:0] scaled_re = {{3{unit_re[28]}}, unit_re} << first_x;
  wire [31:0] scaled_im = {{3{unit_im[28]}}, unit_im} << first_x;
  wire [2*W_BITS-1:0] entry;
  c3po_floor_saturate #(
      .IN_BITS(32),
      .DROP(28 - W_FRAC),
      .OUT_BITS(W_BITS)
  ) u_entry (
      .in ({scaled_im, scaled_re}),
      .out(entry)
  );

  reg [1:0] read, read_last;
  wire last_user = user == LAST[$clog2(U)-1:0];
  always @(posedge clk) begin
    unit_re <= $signed(s[15:0]) * $signed({1'b0, inverse});
    unit_im <= $signed(s[31:16]) * $signed({1'b0, inverse});
    if (read[1]) w <= {entry, w[2*W_BITS+:(U-1)*2*W_BITS]};
    user <= reading ? user + 1'b1 : {$clog2(U) {1'b0}};
    read <= {read[0], reading};
    read_last <= {read_last[0], reading && last_user};

    if (accepted) {receiving, frame_bank} <= {1'b0, accepted_bank};
    if (inverted) waiting <= 1'b1;
    if (waiting && !valid) {waiting, reading} <= 2'b01;
    if (reading && last_user) reading <= 1'b0;
    if (take) valid <= 1'b0;
    if (read_last[1]) {receiving, valid, bank} <= {2'b11, frame_bank};
    if (rst) {receiving, waiting, reading, valid, read_last, frame_bank, bank} <= 8'b10000000;
  end
endmodule

`default_nettype wire
