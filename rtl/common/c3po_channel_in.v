// Takes frames of H into a ring of memory banks. A whole frame makes its bank the current one.
// The next bank then takes no frame until the vectors that use it have ended.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_channel_in #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer H_BITS = 8,  // bits of a part of an entry, as it is stored
    parameter integer BANK_BITS = 1,  // there are 2^BANK_BITS banks for channels
    parameter integer MATRICES = 1  // in a frame: H, and with 2 also W
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire [(B/U)*32-1:0] tdata,  // B/U entries {im, re}, 16 bits a part
    input wire tlast,  // the beat ends a frame
    input wire tvalid,  // a beat is on offer
    output reg tready,  // the beat is taken, if one is on offer

    input wire [(1<<BANK_BITS)-1:0] in_use,  // for each bank: it must not be written
    output reg [BANK_BITS-1:0] bank,  // the current one, with the last whole frame
    output reg loaded,  // that bank holds a channel
    output wire whole,  // the last beat of a frame of the right length
    output wire bad_frame,  // this beat shows that its frame has a wrong length

    output reg ended,  // with the last write of a whole frame
    output reg [MATRICES*U-1:0] write,  // for each row of the frame: store the entries
    output reg [$clog2(U)-1:0] write_row,  // the number of that row within its matrix
    output reg [BANK_BITS+$clog2(U)-1:0] write_address,  // {bank, column}
    output reg [(B/U)*2*H_BITS-1:0] write_entries  // a beat's entries, saturated to H_BITS
);
  localparam integer ROWS = MATRICES * U;

  wire keep;
  wire [$clog2(ROWS+1)-1:0] row;
  wire [$clog2(U)-1:0] col;
  c3po_frame #(
      .ROWS(ROWS),
      .COLS(U)
  ) u_frame (
      .clk (clk),
      .rst (rst),
      .beat(tvalid && tready),
      .last(tlast),
      .keep(keep),
      .row (row),
      .col (col),
      .good(whole),
      .bad (bad_frame)
  );

  wire [(B/U)*2*H_BITS-1:0] entries;
  c3po_resize #(
      .COUNT(B / U),
      .IN_BITS(16),
      .OUT_BITS(H_BITS)
  ) u_entries (
      .in (tdata),
      .out(entries)
  );

  wire [BANK_BITS-1:0] next_bank = bank + 1'b1;
  wire second_matrix = MATRICES == 2 && row >= U[$clog2(ROWS+1)-1:0];
  always @(posedge clk) begin
    ended <= whole;
    write_row <= row[$clog2(U)-1:0] - (second_matrix ? U[$clog2(U)-1:0] : {$clog2(U) {1'b0}});
    write <= {{(ROWS - 1) {1'b0}}, keep} << row;
    write_address <= {next_bank, col};
    write_entries <= entries;
    tready <= !whole && !in_use[next_bank];
    if (whole) {bank, loaded} <= {next_bank, 1'b1};
    if (rst) {tready, bank, loaded} <= 0;
  end
endmodule

`default_nettype wire
