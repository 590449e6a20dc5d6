// The register PREFIX, behind c3po_lite, and from it the length of each OFDM symbol's cyclic prefix.
// golden/c3po/designs/ofdm/registers.py defines the fields. A write starts the count of symbols anew.
// It is refused while the core is busy, or if a length would be FFT or more.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_prefix #(
    parameter integer FFT = 64
) (
    input wire clk,
    input wire rst,

    input wire writing,
    input wire [4:0] written,  // word addresses
    input wire [31:0] wdata,
    input wire [3:0] wstrb,
    output wire accept,
    input wire [4:0] read,
    output wire [31:0] word,

    input wire busy,
    input wire advance,  // to the OFDM symbol after
    output reg [$clog2(FFT)-1:0] length  // for the next one; it changes two cycles later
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
