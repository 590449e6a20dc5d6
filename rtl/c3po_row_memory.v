// One row of an array's block of Hbar, in distributed RAM.
// `entry` follows `read` and `read_col` by one cycle, and is zero when nothing is read.
`default_nettype none

module c3po_row_memory #(
    parameter integer U    = 16,
    parameter integer BITS = 22
) (
    input  wire                 clk,
    input  wire                 write,
    input  wire [$clog2(U)-1:0] write_col,
    input  wire [     BITS-1:0] write_entry,
    input  wire                 read,
    input  wire [$clog2(U)-1:0] read_col,
    output reg  [     BITS-1:0] entry
);
  (* ram_style = "distributed" *) reg [BITS-1:0] row[0:(1<<$clog2(U))-1];

  always @(posedge clk) begin
    if (write) row[write_col] <= write_entry;
    entry <= read ? row[read_col] : {BITS{1'b0}};
  end
endmodule

`default_nettype wire
