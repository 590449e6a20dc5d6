// Gathers the symbols of a vector, and two cycles after its last sends them into the pipeline with
// no gap. It counts the vectors there, for each bank.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_vectors_in #(
    parameter integer U = 16,  // users
    parameter integer BANK_BITS = 1,  // there are 2^BANK_BITS banks for channels
    parameter integer COUNT_BITS = 8  // enough to count the vectors in the pipeline
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire storing,  // `symbol` is that of `user`
    input wire [31:0] symbol,  // {im, re}
    input wire [$clog2(U)-1:0] user,  // from 0
    input wire whole,  // it is the last symbol of its vector
    input wire last_of_frame,  // with whole: the vector ends its frame
    input wire [BANK_BITS-1:0] bank,  // with whole: the bank of its channel

    // A vector for the pipeline, one user in each cycle
    output reg first,  // this is user 0
    output reg [BANK_BITS+$clog2(U)-1:0] address,  // {bank, user}
    output wire [31:0] s,  // that user's symbol
    output reg ends_frame,  // the vector is the last of its frame

    input wire arrived,  // a vector has come through the pipeline
    input wire [BANK_BITS-1:0] arrived_bank,  // the bank of its channel
    output wire [(1<<BANK_BITS)-1:0] in_use  // for each bank: a vector in the pipeline needs it
);
  localparam integer BITS = $clog2(U);

  reg launched, launch_ends;
  reg [BITS-1:0] read_user;
  reg [BANK_BITS-1:0] launch_bank;

  // Each symbol is read no later than the next vector's is written over it.
  c3po_row_memory #(
      .ADDRESS_BITS(BITS),
      .BITS(32)
  ) u_symbols (
      .clk(clk),
      .write(storing),
      .write_address(user),
      .write_entry(symbol),
      .read(1'b1),
      .read_address(read_user),
      .entry(s)
  );

  always @(posedge clk) begin
    launched  <= whole;
    read_user <= whole ? {BITS{1'b0}} : read_user + 1'b1;
    if (whole) {launch_bank, launch_ends} <= {bank, last_of_frame};
    {first, address, ends_frame} <= {launched, launch_bank, read_user, launch_ends};
  end

  genvar n;
  generate
    for (n = 0; n < 1 << BANK_BITS; n = n + 1) begin : g_bank
      reg [COUNT_BITS-1:0] vectors;
      wire enters = whole && bank == n[BANK_BITS-1:0];
      wire leaves = arrived && arrived_bank == n[BANK_BITS-1:0];
      assign in_use[n] = vectors != {COUNT_BITS{1'b0}};
      always @(posedge clk) begin
        if (enters != leaves) vectors <= vectors + {{(COUNT_BITS - 1) {leaves}}, 1'b1};
        if (rst) vectors <= {COUNT_BITS{1'b0}};
      end
    end
  endgenerate
endmodule

`default_nettype wire
