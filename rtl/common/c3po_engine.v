// The two matrix-vector products: B/U linear arrays and the adder trees between them.
//   First product, U steps:    w_out = Hbar (tau next_x)
//   Second product, U+1 steps: z = x - [H^H, -v] w_in
// With a product's first step in cycle n, `next_x` or `w_in` is taken in cycle n+1 and `x` in n+3.
// With its last step in cycle m, `z` is there in m+4 and `w_out` ceil(log2(B/U)) cycles later.
// Vectors are packed with entry 0 lowest, and complex values as {im, re}.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_engine #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer BANKS = 1,  // 1 or 2 copies of each row of Hbar
    parameter integer TAU_SHIFT = -1,  // tau = 2^-TAU_SHIFT; -1 takes the default for the size
    parameter integer X_BITS = 8,  // bits of a part of x
    parameter integer X_FRAC = 4,  // how many of those are after the point
    parameter integer TAU_X_BITS = 8,  // bits of a part of tau x
    parameter integer TAU_X_FRAC = 4,  // how many of those are after the point
    parameter integer H_BITS = 8,  // bits of a part of H
    parameter integer H_FRAC = 4,  // how many of those are after the point
    parameter integer MAC_W_BITS = 8,  // bits of a part of one array's share of w
    parameter integer MAC_W_FRAC = 4,  // how many of those are after the point
    parameter integer TREE_BITS = 8,  // bits of a part of the sum of the shares
    parameter integer TREE_FRAC = 4,  // how many of those are after the point
    parameter integer W_BITS = 8,  // bits of a part of w
    parameter integer W_FRAC = 4,  // how many of those are after the point
    parameter integer MAC_Z_BITS = 8,  // bits of a part of z
    parameter integer MAC_Z_FRAC = 4  // how many of those are after the point
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire [U:0] write,  // for each row of Hbar: store the entries
    input wire [$clog2(BANKS*U)-1:0] h_address,  // {bank, column} for the rows of H
    input wire [(B/U)*2*H_BITS-1:0] h_entries,  // for the rows of H, one for each array
    input wire [$clog2(BANKS*U)-1:0] v_address,  // {bank, column} for the row v^H
    input wire [(B/U)*2*H_BITS-1:0] v_entries,  // for the row v^H, one for each array

    input wire step,  // each PE multiplies by one entry of its row
    input wire first_step,  // it is the product's first step
    input wire last_step,  // it is the product's last step
    input wire second,  // the step belongs to the second product
    input wire blank,  // Hbar reads as zero, so that z = x
    input wire without_v,  // its row v^H reads as zero
    input wire h_bank,  // the copy of H that the step reads
    input wire v_bank,  // the copy of v^H that it reads

    output wire [7:0] tau_shift,  // a constant: TAU_SHIFT, with the default worked out
    input wire [B*2*X_BITS-1:0] next_x,  // the x that the first product multiplies
    output wire [(U+1)*2*W_BITS-1:0] w_out,  // the result of the first product
    output wire [U:0] w_valid,  // for each entry of `w_out`: it is new
    input wire [(U+1)*2*W_BITS-1:0] w_in,  // the w that the second product multiplies
    input wire [B*2*X_BITS-1:0] x,  // the x that the second product starts from
    output wire [B*2*MAC_Z_BITS-1:0] z,  // the result of the second product
    output wire z_due,  // a cycle before `z`
    output wire wrapped  // two cycles after a result: it did not fit
);
  localparam integer ARRAYS = B / U;
  localparam integer ADDRESS_BITS = $clog2(BANKS * U);
  localparam integer W_DROP = H_FRAC + TAU_X_FRAC - MAC_W_FRAC;
  localparam integer Z_DROP = H_FRAC + W_FRAC - MAC_Z_FRAC;

  // The default is the smallest shift with 2^-shift (sqrt(B) + sqrt(U))^2 < 2.
  localparam integer LOG = $clog2(B + U + 1);
  localparam integer DEFAULT_SHIFT = (2 ** LOG - B - U) ** 2 > 4 * B * U ? LOG - 1 : LOG;
  localparam integer SHIFT = TAU_SHIFT == -1 ? DEFAULT_SHIFT : TAU_SHIFT;
  assign tau_shift = SHIFT[7:0];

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
    if (SHIFT < 0 || SHIFT > 16) begin : g_tau
      c3po_error_TAU_SHIFT_must_be_from_0_to_16 refuse ();
    end
    if (W_DROP < 0 || W_DROP > 24 || Z_DROP < 0 || Z_DROP > 24) begin : g_products
      c3po_error_a_MAC_must_drop_0_to_24_FRAC_of_its_products refuse ();
    end

    for (a = 0; a < ARRAYS; a = a + 1) begin : g_array
      wire [U*2*TAU_X_BITS-1:0] tau_x;
      wire [U*2*MAC_Z_BITS-1:0] mac_x;
      c3po_floor_saturate #(
          .COUNT(U),
          .IN_BITS(X_BITS),
          .DROP(X_FRAC + SHIFT - TAU_X_FRAC),
          .OUT_BITS(TAU_X_BITS)
      ) u_tau_x (
          .in (next_x[a*U*2*X_BITS+:U*2*X_BITS]),
          .out(tau_x)
      );
      c3po_floor_saturate #(
          .COUNT(U),
          .IN_BITS(X_BITS),
          .DROP(X_FRAC - MAC_Z_FRAC),
          .OUT_BITS(MAC_Z_BITS)
      ) u_mac_x (
          .in (x[a*U*2*X_BITS+:U*2*X_BITS]),
          .out(mac_x)
      );
      c3po_array #(
          .U(U),
          .ADDRESS_BITS(ADDRESS_BITS),
          .TAU_X_BITS(TAU_X_BITS),
          .H_BITS(H_BITS),
          .MAC_W_BITS(MAC_W_BITS),
          .W_BITS(W_BITS),
          .MAC_Z_BITS(MAC_Z_BITS),
          .W_DROP(W_DROP),
          .Z_DROP(Z_DROP)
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
          .tau_x(tau_x),
          .partial_w(partial_w[a]),
          .w(w_in),
          .x(mac_x),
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
          .TREE_BITS(TREE_BITS),
          .W_BITS(W_BITS),
          .LEAF_DROP(MAC_W_FRAC - TREE_FRAC),
          .TOTAL_DROP(TREE_FRAC - W_FRAC)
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
