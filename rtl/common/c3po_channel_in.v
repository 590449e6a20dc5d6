// Takes frames of H into a ring of memory banks. A whole frame makes its bank the current one.
// The next bank then takes no frame until the vectors that use it have ended.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_channel_in #(
    parameter integer B = 32,
    parameter integer U = 16,
    parameter integer H_BITS = 8,
    parameter integer BANK_BITS = 1,
    parameter integer MATRICES = 1  // in a frame: H, and with 2 also W
) (
    input wire clk,
    input wire rst,

    input  wire [(B/U)*32-1:0] tdata,
    input  wire                tlast,
    input  wire                tvalid,
    output reg                 tready,

    input  wire [(1<<BANK_BITS)-1:0] in_use,    // for each bank
    output reg  [     BANK_BITS-1:0] bank,      // the current one
    output reg                       loaded,    // it holds a channel
    output wire                      whole,     // the last beat of a frame of the right length
    output wire                      bad_frame,

    output reg                           ended,          // with the last write of a whole frame
    output reg [         MATRICES*U-1:0] write,          // one bit for each row of the frame
    output reg [          $clog2(U)-1:0] write_row,      // within its matrix
    output reg [BANK_BITS+$clog2(U)-1:0] write_address,  // {bank, column}
    output reg [     (B/U)*2*H_BITS-1:0] write_entries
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
