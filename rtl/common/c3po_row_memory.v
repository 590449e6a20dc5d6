// A small distributed RAM, such as one row of an array's block of Hbar.
// `entry` follows `read` and `read_address` by one cycle, and is zero when nothing is read.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_row_memory #(
    parameter integer ADDRESS_BITS = 4,  // it has 2^ADDRESS_BITS entries
    parameter integer BITS = 22  // of an entry
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire write,  // store an entry
    input wire [ADDRESS_BITS-1:0] write_address,  // where
    input wire [BITS-1:0] write_entry,  // the entry
    input wire read,  // fetch an entry
    input wire [ADDRESS_BITS-1:0] read_address,  // which
    output reg [BITS-1:0] entry  // the one that was fetched, or 0
);
  (* ram_style = "distributed" *) reg [BITS-1:0] row[0:(1<<ADDRESS_BITS)-1];

  always @(posedge clk) begin
    if (write) row[write_address] <= write_entry;
    entry <= read ? row[read_address] : {BITS{1'b0}};
  end
endmodule

`default_nettype wire
