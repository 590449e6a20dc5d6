// A linear array of U+1 PEs that multiplies by one (U+1) x U block of Hbar with Cannon's algorithm.
// Data moves from PE u+1 to PE u. tau x circles PEs 0 .. U-1, and PE U, the row v^H, sees what
// PE U-1 sees. The sums for z circle all U+1 PEs, so z of antenna u ends up in PE u+1.
`default_nettype none

module c3po_array #(
    parameter integer U = 16,
    parameter integer TAU_X_BITS = 14,
    parameter integer TAU_X_FRAC = 13,
    parameter integer H_BITS = 11,
    parameter integer H_FRAC = 8,
    parameter integer MAC_W_BITS = 18,
    parameter integer MAC_W_FRAC = 15,
    parameter integer W_BITS = 18,
    parameter integer W_FRAC = 12,
    parameter integer MAC_Z_BITS = 18,
    parameter integer MAC_Z_FRAC = 11
) (
    input wire clk,
    input wire rst,

    input wire [                U:0] write,        // one bit for each row
    input wire [      $clog2(U)-1:0] write_col,
    input wire [       2*H_BITS-1:0] write_entry,
    input wire [                U:0] read,
    input wire [(U+1)*$clog2(U)-1:0] read_col,

    input wire load_tau_x,
    input wire rotate,
    input wire load_w,
    input wire accumulate,
    input wire first_term,
    input wire second_product,

    input  wire [    U*2*TAU_X_BITS-1:0] tau_x,
    output wire [(U+1)*2*MAC_W_BITS-1:0] partial_w,
    input  wire [    (U+1)*2*W_BITS-1:0] w,
    input  wire [    U*2*MAC_Z_BITS-1:0] x,
    output wire [    U*2*MAC_Z_BITS-1:0] z,
    output reg                           wrapped     // a cycle after the accumulator
);
  function integer max(input integer a, input integer b);
    max = a > b ? a : b;
  endfunction

  // tau x and w are aligned so that both products drop the same number of bits.
  localparam integer W_DROP = H_FRAC + TAU_X_FRAC - MAC_W_FRAC;
  localparam integer Z_DROP = H_FRAC + W_FRAC - MAC_Z_FRAC;
  localparam integer DROP = max(max(W_DROP, Z_DROP), 1);
  localparam integer OPERAND_BITS = max(TAU_X_BITS + DROP - W_DROP, W_BITS + DROP - Z_DROP);
  localparam integer ACC_BITS = max(MAC_W_BITS, MAC_Z_BITS);

  wire [2*OPERAND_BITS-1:0] operand[0:U];
  wire [2*ACC_BITS-1:0] acc[0:U];
  wire [U:0] pe_wrapped;

  genvar u;
  generate
    for (u = 0; u <= U; u = u + 1) begin : g_row
      localparam integer COL = u < U ? u : U - 1;
      wire [2*ACC_BITS-1:0] wide_x;
      c3po_pe #(
          .U(U),
          .V_ROW(u / U),
          .TAU_X_BITS(TAU_X_BITS),
          .TAU_X_FRAC(TAU_X_FRAC),
          .H_BITS(H_BITS),
          .H_FRAC(H_FRAC),
          .MAC_W_BITS(MAC_W_BITS),
          .MAC_W_FRAC(MAC_W_FRAC),
          .W_BITS(W_BITS),
          .W_FRAC(W_FRAC),
          .MAC_Z_BITS(MAC_Z_BITS),
          .MAC_Z_FRAC(MAC_Z_FRAC),
          .OPERAND_BITS(OPERAND_BITS),
          .DROP(DROP),
          .ACC_BITS(ACC_BITS)
      ) u_pe (
          .clk(clk),
          .rst(rst),
          .write(write[u]),
          .write_col(write_col),
          .write_entry(write_entry),
          .read(read[u]),
          .read_col(read_col[u*$clog2(U)+:$clog2(U)]),
          .load_tau_x(load_tau_x),
          .rotate(rotate),
          .load_w(load_w),
          .tau_x(tau_x[COL*2*TAU_X_BITS+:2*TAU_X_BITS]),
          .w(w[u*2*W_BITS+:2*W_BITS]),
          .neighbour_operand(operand[(COL+1)%U]),
          .operand(operand[u]),
          .accumulate(accumulate),
          .first_term(first_term),
          .second_product(second_product),
          .x(wide_x),
          .neighbour_acc(acc[(u+1)%(U+1)]),
          .acc(acc[u]),
          .wrapped(pe_wrapped[u])
      );
      assign partial_w[u*2*MAC_W_BITS+:2*MAC_W_BITS] = {
        acc[u][ACC_BITS+:MAC_W_BITS], acc[u][0+:MAC_W_BITS]
      };

      if (u < U) begin : g_antenna
        c3po_resize #(
            .IN_BITS (MAC_Z_BITS),
            .OUT_BITS(ACC_BITS)
        ) u_wide_x (
            .in (x[u*2*MAC_Z_BITS+:2*MAC_Z_BITS]),
            .out(wide_x)
        );
        assign z[u*2*MAC_Z_BITS+:2*MAC_Z_BITS] = {
          acc[u+1][0+:MAC_Z_BITS], acc[u+1][ACC_BITS+:MAC_Z_BITS]
        };
      end else begin : g_v_row
        assign wide_x = {2 * ACC_BITS{1'b0}};
      end
    end
  endgenerate

  always @(posedge clk) wrapped <= !rst && |pe_wrapped;
endmodule

`default_nettype wire
