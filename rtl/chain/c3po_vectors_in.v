// Gathers the symbols of a vector, and two cycles after its last sends them into the pipeline with
// no gap. A frame holds any number of vectors, and keeps the bank that was current at its first
// beat. If it ends inside a vector, zeros fill that up.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_vectors_in #(
    parameter integer U = 16,  // users
    parameter integer BANK_BITS = 1,  // there are 2^BANK_BITS banks for channels
    parameter integer COUNT_BITS = 8  // enough to count the vectors in the pipeline
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire [31:0] tdata,  // one symbol {im, re}
    input wire tlast,  // the beat ends a frame
    input wire tvalid,  // a beat is on offer
    output wire tready,  // the beat is taken, if one is on offer

    input wire channel_loaded,  // a whole channel has arrived since the reset
    input wire may_begin,  // a new frame may begin
    output wire frame_begins,  // the first beat of a frame of s is taken
    input wire [BANK_BITS-1:0] channel_bank,  // the bank of the channel that serves now
    input wire room,  // there is room for one more vector's phases
    output wire begins,  // the first symbol of a vector is taken
    output wire bad_frame,  // this beat shows that its frame has a wrong length

    // A vector for the pipeline, one user in each cycle
    output reg first,  // this is user 0
    output reg [BANK_BITS+$clog2(U)-1:0] address,  // {bank, user}
    output wire [31:0] s,  // that user's symbol
    output reg ends_frame,  // the vector is the last of its frame

    input wire arrived,  // a vector has come through the pipeline
    input wire [BANK_BITS-1:0] arrived_bank,  // the bank of its channel
    output wire [(1<<BANK_BITS)-1:0] in_use  // for each bank: a vector or an open frame needs it
);
  localparam integer BITS = $clog2(U), LAST = U - 1;

  reg padding, in_frame, launched, launch_ends;
  reg [BITS-1:0] user, read_user;
  reg [BANK_BITS-1:0] frame_bank, launch_bank;

  wire between_vectors = user == {BITS{1'b0}}, last_user = user == LAST[BITS-1:0];
  wire has_a_place = room || !between_vectors;
  assign tready = channel_loaded && !padding && has_a_place && (may_begin || in_frame);
  wire beat = tvalid && tready, storing = beat || padding, whole = storing && last_user;
  assign frame_begins = beat && !in_frame;
  assign begins = beat && between_vectors;
  assign bad_frame = beat && tlast && !last_user;

  // Each symbol is read no later than the next vector's is written over it.
  c3po_row_memory #(
      .ADDRESS_BITS(BITS),
      .BITS(32)
  ) u_symbols (
      .clk(clk),
      .write(storing),
      .write_address(user),
      .write_entry(padding ? 32'd0 : tdata),
      .read(1'b1),
      .read_address(read_user),
      .entry(s)
  );

  always @(posedge clk) begin
    if (storing) user <= last_user ? {BITS{1'b0}} : user + 1'b1;
    padding <= bad_frame || padding && !last_user;
    if (beat) in_frame <= !tlast;
    if (frame_begins) frame_bank <= channel_bank;
    if (rst) {user, padding, in_frame} <= 0;

    launched  <= whole;
    read_user <= whole ? {BITS{1'b0}} : read_user + 1'b1;
    if (whole) {launch_bank, launch_ends} <= {frame_bank, padding || tlast};
    {first, address, ends_frame} <= {launched, launch_bank, read_user, launch_ends};
  end

  genvar n;
  generate
    for (n = 0; n < 1 << BANK_BITS; n = n + 1) begin : g_bank
      reg [COUNT_BITS-1:0] vectors;
      wire is_frame_bank = frame_bank == n[BANK_BITS-1:0];
      wire enters = whole && is_frame_bank, leaves = arrived && arrived_bank == n[BANK_BITS-1:0];
      assign in_use[n] = vectors != {COUNT_BITS{1'b0}} || is_frame_bank && (in_frame || padding);
      always @(posedge clk) begin
        if (enters != leaves) vectors <= vectors + {{(COUNT_BITS - 1) {leaves}}, 1'b1};
        if (rst) vectors <= {COUNT_BITS{1'b0}};
      end
    end
  endgenerate
endmodule

`default_nettype wire
