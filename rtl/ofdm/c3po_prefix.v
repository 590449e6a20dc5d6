// The register PREFIX, behind c3po_shell, and from it the length of each OFDM symbol's cyclic prefix.
// golden/c3po/designs/ofdm/registers.py defines the fields. A write starts the count of symbols anew.
// It is refused while the core is busy, or if a length would be FFT or more.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_prefix #(
    parameter integer FFT = 64  // the size of the FFT
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire writing,  // c3po_shell takes a write in this cycle
    input wire [4:0] written,  // the word address of that write
    input wire [31:0] wdata,  // the word that is written
    input wire [3:0] wstrb,  // a bit for each of its bytes that counts
    output wire accept,  // the write is to one of these registers, and is allowed
    input wire [4:0] read,  // the word address that is being read
    output wire [31:0] word,  // the register at that address, or 0 if it is not here

    input wire busy,  // an OFDM symbol is in the core
    input wire advance,  // `length` has been used, so count one more OFDM symbol
    // For the next OFDM symbol; it follows `advance` by two cycles
    output reg [$clog2(FFT)-1:0] length
);
  localparam [4:0] PREFIX = 4;
  localparam integer BITS = $clog2(FFT);
  // NR's normal prefix at 30 kHz
  localparam integer USUAL = 9 * FFT / 128, AFTER_RESET = 14 << 24 | USUAL + FFT / 64 << 12 | USUAL;
  localparam integer FIELDS = 255 << 24 | FFT - 1 << 12 | FFT - 1;

  reg  [31:0] prefix;
  reg  [ 7:0] since_first;  // OFDM symbols
  wire [ 7:0] period = prefix[31:24], one_more = since_first + 1'b1;
  wire [31:0] strobed = {{8{wstrb[3]}}, {8{wstrb[2]}}, {8{wstrb[1]}}, {8{wstrb[0]}}};
  assign accept = writing && written == PREFIX && !busy && (wdata & strobed & ~FIELDS) == 0;
  assign word   = read == PREFIX ? prefix : 32'd0;

  always @(posedge clk) begin
    if (accept) prefix <= (wdata & strobed | prefix & ~strobed) & FIELDS;
    if (advance) since_first <= one_more == period ? 8'd0 : one_more;
    if (accept || rst) since_first <= 8'd0;
    if (rst) prefix <= AFTER_RESET;
    length <= period != 0 && since_first == 0 ? prefix[12+:BITS] : prefix[0+:BITS];
  end
endmodule

`default_nettype wire
