// Tells each row which column of its block to read. The column numbers circle the rows just as
// the data circles the PEs of an array. The outputs follow the inputs by one cycle.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_columns #(
    parameter integer U = 16,  // users
    parameter integer BANKS = 1  // 1 or 2 copies of each row
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire reading,  // a product is under way
    input wire first_step,  // this is its first step
    input wire second_product,  // it is the second product
    input wire without_v,  // the row v^H is to read as zero
    input wire h_bank,  // the copy of H to read
    input wire v_bank,  // the copy of v^H to read
    output wire [U:0] read,  // for each row: use an entry, or else zero
    output wire [(U+1)*$clog2(BANKS*U)-1:0] read_address  // {bank, column} for each row
);
  localparam integer BITS = $clog2(U), ADDRESS_BITS = $clog2(BANKS * U);

  reg [(U+1)*BITS-1:0] col;
  reg [U:0] filled;
  reg [1:0] bank;
  reg with_v;
  always @(posedge clk) {with_v, bank} <= {!without_v, v_bank, h_bank};
  assign read = {filled[U] && with_v, filled[U-1:0]};

  genvar u;
  generate
    for (u = 0; u <= U; u = u + 1) begin : g_row
      localparam integer COL = u < U ? u : U - 1;
      localparam integer FIRST_FROM = (COL + 1) % U;
      localparam integer SECOND_FROM = (u + 1) % (U + 1);
      always @(posedge clk) begin
        if (first_step) col[u*BITS+:BITS] <= COL[BITS-1:0];
        else if (second_product) col[u*BITS+:BITS] <= col[SECOND_FROM*BITS+:BITS];
        else col[u*BITS+:BITS] <= col[FIRST_FROM*BITS+:BITS];
        // U sums on U+1 rows leave a gap, which starts at the row v^H and reads nothing.
        filled[u] <= reading && (!second_product || (first_step ? u < U : filled[SECOND_FROM]));
      end
      wire [BITS:0] address = {bank[u/U], col[u*BITS+:BITS]};
      wire unused_with_one_bank = address[BITS];
      assign read_address[u*ADDRESS_BITS+:ADDRESS_BITS] = address[ADDRESS_BITS-1:0];
    end
  endgenerate
endmodule

`default_nettype wire
