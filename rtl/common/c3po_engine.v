// The two matrix-vector products: B/U linear arrays and the adder trees between them.
//   First product, U steps:    w_out = Hbar tau_x
//   Second product, U+1 steps: z = x - [H^H, -v] w_in
// With a product's first step in cycle n, `tau_x` or `w_in` is taken in cycle n+1 and `x` in n+3.
// With its last step in cycle m, `z` is there in m+4 and `w_out` ceil(log2(B/U)) cycles later.
// Vectors are packed with entry 0 lowest, and complex values as {im, re}.
`default_nettype none

module c3po_engine #(
    parameter integer B = 32,
    parameter integer U = 16,
    parameter integer BANKS = 1,  // 1 or 2 copies of each row of Hbar
    parameter integer TAU_X_BITS = 14,
    parameter integer TAU_X_FRAC = 13,
    parameter integer H_BITS = 11,
    parameter integer H_FRAC = 8,
    parameter integer MAC_W_BITS = 18,
    parameter integer MAC_W_FRAC = 15,
    parameter integer TREE_BITS = 21,
    parameter integer TREE_FRAC = 15,
    parameter integer W_BITS = 18,
    parameter integer W_FRAC = 12,
    parameter integer MAC_Z_BITS = 18,
    parameter integer MAC_Z_FRAC = 11
) (
    input wire clk,
    input wire rst,

    input wire [                U:0] write,      // one bit for each row of Hbar
    input wire [$clog2(BANKS*U)-1:0] h_address,  // {bank, column}
    input wire [ (B/U)*2*H_BITS-1:0] h_entries,  // one for each array
    input wire [$clog2(BANKS*U)-1:0] v_address,
    input wire [ (B/U)*2*H_BITS-1:0] v_entries,

    input wire step,  // each PE multiplies by one entry of its row
    input wire first_step,  // with a product's first step
    input wire last_step,  // with its last
    input wire second,  // the step belongs to the second product
    input wire blank,  // Hbar reads as zero, so that z = x
    input wire without_v,  // its row v^H reads as zero
    input wire h_bank,  // the copy of H that the step reads
    input wire v_bank,  // and that of v^H

    input  wire [B*2*TAU_X_BITS-1:0] tau_x,
    output wire [(U+1)*2*W_BITS-1:0] w_out,
    output wire [               U:0] w_valid,  // with each entry of `w_out`
    input  wire [(U+1)*2*W_BITS-1:0] w_in,
    input  wire [B*2*MAC_Z_BITS-1:0] x,
    output wire [B*2*MAC_Z_BITS-1:0] z,
    output wire                      z_due,    // a cycle before `z`
    output wire                      wrapped   // two cycles after the result that wrapped
);
  localparam integer ARRAYS = B / U;
  localparam integer ADDRESS_BITS = $clog2(BANKS * U);

  wire load_tau_x, rotate, load_w, accumulate, first_term, second_product;
  wire partial_w_due;
  c3po_pe_strobes u_pe_strobes (
      .clk(clk),
      .rst(rst),
      .step(step),
      .first_step(first_step),
      .last_step(last_step),
      .second(second),
      .load_tau_x(load_tau_x),
      .rotate(rotate),
      .load_w(load_w),
      .accumulate(accumulate),
      .first_term(first_term),
      .second_product(second_product),
      .partial_w_due(partial_w_due),
      .z_due(z_due)
  );
  reg partial_w_valid;
  always @(posedge clk) partial_w_valid <= partial_w_due;

  wire [U:0] read;
  wire [(U+1)*ADDRESS_BITS-1:0] read_address;
  c3po_columns #(
      .U(U),
      .BANKS(BANKS)
  ) u_columns (
      .clk(clk),
      .reading(step && !blank && !rst),
      .first_step(first_step),
      .second_product(second),
      .without_v(without_v),
      .h_bank(h_bank),
      .v_bank(v_bank),
      .read(read),
      .read_address(read_address)
  );

  wire [(U+1)*2*MAC_W_BITS-1:0] partial_w[0:ARRAYS-1];
  wire [ARRAYS-1:0] array_wrapped;
  wire [U:0] tree_wrapped;

  genvar a, u;
  generate
    for (a = 0; a < ARRAYS; a = a + 1) begin : g_array
      c3po_array #(
          .U(U),
          .ADDRESS_BITS(ADDRESS_BITS),
          .TAU_X_BITS(TAU_X_BITS),
          .TAU_X_FRAC(TAU_X_FRAC),
          .H_BITS(H_BITS),
          .H_FRAC(H_FRAC),
          .MAC_W_BITS(MAC_W_BITS),
          .MAC_W_FRAC(MAC_W_FRAC),
          .W_BITS(W_BITS),
          .W_FRAC(W_FRAC),
          .MAC_Z_BITS(MAC_Z_BITS),
          .MAC_Z_FRAC(MAC_Z_FRAC)
      ) u_array (
          .clk(clk),
          .rst(rst),
          .write(write),
          .h_address(h_address),
          .h_entry(h_entries[a*2*H_BITS+:2*H_BITS]),
          .v_address(v_address),
          .v_entry(v_entries[a*2*H_BITS+:2*H_BITS]),
          .read(read),
          .read_address(read_address),
          .load_tau_x(load_tau_x),
          .rotate(rotate),
          .load_w(load_w),
          .accumulate(accumulate),
          .first_term(first_term),
          .second_product(second_product),
          .partial_w_due(partial_w_due),
          .z_due(z_due),
          .tau_x(tau_x[a*U*2*TAU_X_BITS+:U*2*TAU_X_BITS]),
          .partial_w(partial_w[a]),
          .w(w_in),
          .x(x[a*U*2*MAC_Z_BITS+:U*2*MAC_Z_BITS]),
          .z(z[a*U*2*MAC_Z_BITS+:U*2*MAC_Z_BITS]),
          .wrapped(array_wrapped[a])
      );
    end

    for (u = 0; u <= U; u = u + 1) begin : g_row
      wire [ARRAYS*2*MAC_W_BITS-1:0] shares;
      for (a = 0; a < ARRAYS; a = a + 1) begin : g_share
        assign shares[a*2*MAC_W_BITS+:2*MAC_W_BITS] = partial_w[a][u*2*MAC_W_BITS+:2*MAC_W_BITS];
      end
      c3po_adder_tree #(
          .N(ARRAYS),
          .MAC_W_BITS(MAC_W_BITS),
          .MAC_W_FRAC(MAC_W_FRAC),
          .TREE_BITS(TREE_BITS),
          .TREE_FRAC(TREE_FRAC),
          .W_BITS(W_BITS),
          .W_FRAC(W_FRAC)
      ) u_tree (
          .clk(clk),
          .rst(rst),
          .valid(partial_w_valid),
          .partial_w(shares),
          .w(w_out[u*2*W_BITS+:2*W_BITS]),
          .done(w_valid[u]),
          .wrapped(tree_wrapped[u])
      );
    end
  endgenerate

  reg any_tree_wrapped;
  always @(posedge clk) any_tree_wrapped <= !rst && |tree_wrapped;
  assign wrapped = |{array_wrapped, any_tree_wrapped};
endmodule

`default_nettype wire
