// A short queue. Its user sees to it that no more than DEPTH entries are in it.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_queue #(
    parameter integer DEPTH = 2,  // at least 2
    parameter integer BITS  = 8   // of an entry
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high
    input wire push,  // add `entry`
    input wire [BITS-1:0] entry,  // with push
    output wire empty,  // it holds no entry
    output wire [BITS-1:0] oldest,  // the entry that came first, unless it is empty
    input wire pop  // remove that one
);
  (* ram_style = "distributed" *) reg [BITS-1:0] entries[0:DEPTH-1];
  wire [$clog2(DEPTH)-1:0] tail, head;
  wire unused_full;
  c3po_pointer #(
      .DEPTH(DEPTH)
  ) u_tail (
      .clk(clk),
      .rst(rst),
      .advance(push),
      .address(tail)
  );
  c3po_pointer #(
      .DEPTH(DEPTH)
  ) u_head (
      .clk(clk),
      .rst(rst),
      .advance(pop),
      .address(head)
  );
  c3po_occupancy #(
      .MOST(DEPTH)
  ) u_tally (
      .clk  (clk),
      .rst  (rst),
      .comes(push),
      .goes (pop),
      .none (empty),
      .full (unused_full)
  );

  always @(posedge clk) if (push) entries[tail] <= entry;
  assign oldest = entries[head];
endmodule

`default_nettype wire
