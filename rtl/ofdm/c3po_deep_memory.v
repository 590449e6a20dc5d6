// A RAM whose depth need not be a power of two. `entry` follows `read_address` by two cycles.
// The largest power of two in DEPTH is a memory of its own, and so is the rest. Each then fills its
// block RAMs, and one choice between two joins them.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_deep_memory #(
    parameter integer DEPTH = 6,  // entries, at least 3
    parameter integer BITS  = 8   // of an entry
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire write,  // store an entry
    input wire [$clog2(DEPTH)-1:0] write_address,  // where
    input wire [BITS-1:0] write_entry,  // the entry
    input wire [$clog2(DEPTH)-1:0] read_address,  // which entry to fetch
    output reg [BITS-1:0] entry  // that one, two cycles later
);
  localparam integer TOP = $clog2(DEPTH) - 1;  // the address bit that chooses the part
  localparam integer LOW_DEPTH = DEPTH == 2 << TOP ? DEPTH : 1 << TOP;
  localparam integer LOW_BITS = $clog2(LOW_DEPTH), REST = DEPTH - LOW_DEPTH;
  localparam integer REST_BITS = REST > 1 ? $clog2(REST) : 1;

  // No entry is read in the cycle in which it is written, unless what is read goes unused.
  (* no_rw_check *) reg [BITS-1:0] low[0:LOW_DEPTH-1];
  reg [BITS-1:0] from_low;
  wire writes_rest = REST > 0 && write_address[TOP];
  always @(posedge clk) begin
    if (write && !writes_rest) low[write_address[LOW_BITS-1:0]] <= write_entry;
    from_low <= low[read_address[LOW_BITS-1:0]];
  end

  generate
    if (REST > 0) begin : g_rest
      (* no_rw_check *) reg [BITS-1:0] rest[0:(1<<REST_BITS)-1];
      reg [BITS-1:0] from_rest;
      reg reads_rest;
      always @(posedge clk) begin
        if (write && writes_rest) rest[write_address[REST_BITS-1:0]] <= write_entry;
        {reads_rest, from_rest} <= {read_address[TOP], rest[read_address[REST_BITS-1:0]]};
        entry <= reads_rest ? from_rest : from_low;
      end
    end else begin : g_no_rest
      always @(posedge clk) entry <= from_low;
    end
  endgenerate
endmodule

`default_nettype wire
