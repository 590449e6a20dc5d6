// One antenna's z = h^H f, a user a cycle, with one real multiplier for the complex product:
//   (h.re + K h.im) (f.im + K f.re) = h.re f.im + K (h.re f.re + h.im f.im) + K^2 h.im f.re
// where K = 2^FIELD. A negative field has borrowed 1 from the one above it.
// `f` follows `address` by one cycle, and `clear` comes with the third cycle of a vector's address.
// `z` follows `last`, which is U cycles after `clear`, and is 0 in every other cycle.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_gather #(
    parameter integer U = 16,  // users
    parameter integer ADDRESS_BITS = 5,  // of an address {bank, user}
    parameter integer HZ_BITS = 6,  // bits of a part of h or w, for z
    parameter integer F_BITS = 6,  // bits of a part of f, which is r over its range
    parameter integer Z_BITS = 13  // of a part of z: the highest bits of the exact sum
) (
    input wire clk,  // the clock; everything happens at its rising edge

    input wire write,  // store one entry of the antenna's column
    input wire [ADDRESS_BITS-1:0] write_address,  // {bank, user} of that entry
    input wire [2*HZ_BITS-1:0] write_entry,  // {im, re}, after the borrow

    input wire [ADDRESS_BITS-1:0] address,  // {bank, user} of the entry to use
    input wire [2*F_BITS-1:0] f,  // {re, im}, after the borrow
    input wire clear,  // a new sum begins
    input wire last,  // the last term of the sum is being added
    output reg [2*Z_BITS-1:0] z  // {im, re}
);
  localparam integer FIELD = HZ_BITS + F_BITS, SUM_BITS = FIELD + $clog2(U);

  wire [2*HZ_BITS-1:0] h;
  c3po_row_memory #(
      .ADDRESS_BITS(ADDRESS_BITS),
      .BITS(2 * HZ_BITS)
  ) u_column (
      .clk(clk),
      .write(write),
      .write_address(write_address),
      .write_entry(write_entry),
      .read(1'b1),
      .read_address(address),
      .entry(h)
  );

  wire signed [FIELD+HZ_BITS-1:0] wide_h = {
    h[HZ_BITS+:HZ_BITS], {F_BITS{h[HZ_BITS-1]}}, h[0+:HZ_BITS]
  };
  wire signed [FIELD+F_BITS-1:0] wide_f = {f[F_BITS+:F_BITS], {HZ_BITS{f[F_BITS-1]}}, f[0+:F_BITS]};
  reg signed [3*FIELD-1:0] product;
  wire [FIELD-1:0] low = product[0+:FIELD], middle = product[FIELD+:FIELD],
      top = product[2*FIELD+:FIELD];

  reg [FIELD-1:0] re_term, im_term;
  reg borrowed;
  reg [SUM_BITS-1:0] re, im;
  wire [SUM_BITS-1:0] wide_re_term = {{$clog2(U) {re_term[FIELD-1]}}, re_term};
  wire [SUM_BITS-1:0] next_re = re + wide_re_term + {{(SUM_BITS - 1) {1'b0}}, borrowed};
  wire [SUM_BITS-1:0] next_im = im + {{$clog2(U) {im_term[FIELD-1]}}, im_term};

  always @(posedge clk) begin
    product <= wide_h * wide_f;
    {re_term, borrowed} <= {middle, low[FIELD-1]};
    im_term <= low + ~top + {{(FIELD - 1) {1'b0}}, !middle[FIELD-1]};
    {im, re} <= clear ? {2 * SUM_BITS{1'b0}} : {next_im, next_re};
    z <= last ? {next_im[SUM_BITS-1-:Z_BITS], next_re[SUM_BITS-1-:Z_BITS]} : {2 * Z_BITS{1'b0}};
  end
endmodule

`default_nettype wire
