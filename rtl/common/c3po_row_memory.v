// A small distributed RAM, such as one row of an array's block of Hbar.
// `entry` follows `read` and `read_address` by one cycle, and is zero when nothing is read.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_row_memory #(
    parameter integer ADDRESS_BITS = 4,
    parameter integer BITS = 22
) (
    input  wire                    clk,
    input  wire                    write,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [        BITS-1:0] write_entry,
    input  wire                    read,
    input  wire [ADDRESS_BITS-1:0] read_address,
    output reg  [        BITS-1:0] entry
);
  (* ram_style = "distributed" *) reg [BITS-1:0] row[0:(1<<ADDRESS_BITS)-1];

  always @(posedge clk) begin
    if (write) row[write_address] <= write_entry;
    entry <= read ? row[read_address] : {BITS{1'b0}};
  end
endmodule

`default_nettype wire
