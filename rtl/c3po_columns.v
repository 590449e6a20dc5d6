// Tells each row which column of its block to read. The column numbers circle the rows just as
// the data circles the PEs of an array. The outputs follow the inputs by one cycle.
`default_nettype none

module c3po_columns #(
    parameter integer U = 16
) (
    input  wire                       clk,
    input  wire                       reading,         // a product is under way
    input  wire                       first_step,
    input  wire                       second_product,
    output reg  [                U:0] read,
    output reg  [(U+1)*$clog2(U)-1:0] read_col
);
  localparam integer BITS = $clog2(U);

  genvar u;
  generate
    for (u = 0; u <= U; u = u + 1) begin : g_row
      localparam integer COL = u < U ? u : U - 1;
      localparam integer FIRST_FROM = (COL + 1) % U;
      localparam integer SECOND_FROM = (u + 1) % (U + 1);
      always @(posedge clk) begin
        if (first_step) read_col[u*BITS+:BITS] <= COL[BITS-1:0];
        else if (second_product) read_col[u*BITS+:BITS] <= read_col[SECOND_FROM*BITS+:BITS];
        else read_col[u*BITS+:BITS] <= read_col[FIRST_FROM*BITS+:BITS];
        // U sums on U+1 rows leave a gap, which starts at the row v^H and reads nothing.
        read[u] <= reading && (!second_product || (first_step ? u < U : read[SECOND_FROM]));
      end
    end
  endgenerate
endmodule

`default_nettype wire
