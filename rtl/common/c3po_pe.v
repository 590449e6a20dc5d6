// Processing element: one row of its array's block of Hbar, an operand register and a MAC.
//   First product:  tau x passes through `operand`, and `acc` gathers this row's share of w.
//   Second product: `operand` keeps w, and the sums for z pass through `acc`.
// conj(h) w = swap(h swap(w)), where swap exchanges re and im. So both registers hold swapped
// values in the second product, and the MAC never has to conjugate.
// The control inputs come a cycle ahead of the data that they steer.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_pe #(
    parameter integer ADDRESS_BITS = 4,
    parameter integer V_ROW = 0,  // 1 for the row v^H, whose term is added to z, not subtracted
    parameter integer H_BITS = 8,
    parameter integer TAU_X_BITS = 8,
    parameter integer MAC_W_BITS = 8,
    parameter integer W_BITS = 8,
    parameter integer MAC_Z_BITS = 8,
    parameter integer TAU_X_PAD = 3,  // these five are worked out in c3po_array
    parameter integer W_PAD = 0,
    parameter integer OPERAND_BITS = 18,
    parameter integer DROP = 9,
    parameter integer ACC_BITS = 25
) (
    input wire clk,
    input wire rst,

    input wire                    write,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [    2*H_BITS-1:0] write_entry,
    input wire                    read,
    input wire [ADDRESS_BITS-1:0] read_address,

    input  wire                      load_tau_x,
    input  wire                      rotate,
    input  wire                      load_w,
    input  wire [  2*TAU_X_BITS-1:0] tau_x,
    input  wire [      2*W_BITS-1:0] w,
    input  wire [2*OPERAND_BITS-1:0] neighbour_operand,
    output reg  [2*OPERAND_BITS-1:0] operand,

    input  wire                    accumulate,
    input  wire                    first_term,
    input  wire                    second_product,
    input  wire [2*MAC_Z_BITS-1:0] x,
    input  wire [  2*ACC_BITS-1:0] neighbour_acc,
    output wire [  2*ACC_BITS-1:0] acc,

    output wire [2*MAC_W_BITS-1:0] partial_w,      // `acc` after the first product
    output wire [2*MAC_Z_BITS-1:0] z,              // `acc` after the second
    input  wire                    partial_w_due,
    input  wire                    z_due,
    output reg                     wrapped         // a cycle after either
);
  // A copy in each PE, because one register for all would drive thousands of loads across the chip.
  (* keep = "true" *) reg take_tau_x, take_neighbour, take_w;
  (* keep = "true" *) reg adding, first, second, w_valid, z_valid;
  wire w_wrapped, z_wrapped;
  always @(posedge clk) begin
    {take_tau_x, take_neighbour, take_w} <= {load_tau_x, rotate, load_w};
    {adding, first, second} <= {accumulate, first_term, second_product};
    {w_valid, z_valid} <= {partial_w_due, z_due};
    wrapped <= !rst && (w_valid && w_wrapped || z_valid && z_wrapped);
  end

  wire [2*H_BITS-1:0] h;
  c3po_row_memory #(
      .ADDRESS_BITS(ADDRESS_BITS),
      .BITS(2 * H_BITS)
  ) u_row (
      .clk(clk),
      .write(write),
      .write_address(write_address),
      .write_entry(write_entry),
      .read(read),
      .read_address(read_address),
      .entry(h)
  );

  // The ones' complement stands in for -w, and needs no adder.
  wire [2*W_BITS-1:0] signed_w = V_ROW != 0 ? w : ~w;
  wire [2*OPERAND_BITS-1:0] padded_tau_x, swapped_w;
  c3po_resize #(
      .IN_BITS(TAU_X_BITS),
      .DROP(-TAU_X_PAD),
      .OUT_BITS(OPERAND_BITS)
  ) u_tau_x (
      .in (tau_x),
      .out(padded_tau_x)
  );
  c3po_resize #(
      .IN_BITS(W_BITS),
      .DROP(-W_PAD),
      .OUT_BITS(OPERAND_BITS)
  ) u_w (
      .in ({signed_w[0+:W_BITS], signed_w[W_BITS+:W_BITS]}),
      .out(swapped_w)
  );

  always @(posedge clk) begin
    if (take_tau_x) operand <= padded_tau_x;
    else if (take_w) operand <= swapped_w;
    else if (take_neighbour) operand <= neighbour_operand;
  end

  wire [2*ACC_BITS-1:0] swapped_x;
  c3po_resize #(
      .IN_BITS (MAC_Z_BITS),
      .OUT_BITS(ACC_BITS)
  ) u_x (
      .in ({x[0+:MAC_Z_BITS], x[MAC_Z_BITS+:MAC_Z_BITS]}),
      .out(swapped_x)
  );
  wire [2*ACC_BITS-1:0] w_base = first ? {2 * ACC_BITS{1'b0}} : acc;
  wire [2*ACC_BITS-1:0] z_base = first ? swapped_x : neighbour_acc;
  c3po_mac #(
      .H_BITS(H_BITS),
      .OPERAND_BITS(OPERAND_BITS),
      .DROP(DROP),
      .ACC_BITS(ACC_BITS)
  ) u_mac (
      .clk(clk),
      .h(h),
      .operand(operand),
      .enable(adding),
      .base(second ? z_base : w_base),
      .acc(acc)
  );

  c3po_wrap #(
      .IN_BITS (ACC_BITS),
      .OUT_BITS(MAC_W_BITS)
  ) u_partial_w (
      .in(acc),
      .out(partial_w),
      .wrapped(w_wrapped)
  );
  c3po_wrap #(
      .IN_BITS (ACC_BITS),
      .OUT_BITS(MAC_Z_BITS)
  ) u_z (
      .in({acc[0+:ACC_BITS], acc[ACC_BITS+:ACC_BITS]}),
      .out(z),
      .wrapped(z_wrapped)
  );
endmodule

`default_nettype wire
