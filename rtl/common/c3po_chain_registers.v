// The settings of c3po_chain and c3po_ofdm, behind c3po_lite. golden/c3po/designs/descent/registers.py
// defines the map. They can be written at any time, because the
// passes copy `settings` only as a channel ends. A channel with a header has the same words in that.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_chain_registers #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer PASSES = 2,  // over all antennas
    parameter integer RANGE = 3  // keep is in units of 2^(RANGE - 5)
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire writing,  // c3po_lite takes a write in this cycle
    input wire [4:0] written,  // the word address of that write
    input wire [31:0] wdata,  // the word that is written
    input wire [3:0] wstrb,  // a bit for each of its bytes that counts
    output wire accept,  // the write is to one of these registers, and is allowed
    input wire [4:0] read,  // the word address that is being read
    output wire [31:0] word,  // the register at that address, or 0 if it is not here

    input wire header_beat,  // a beat of a channel's header is taken
    input wire [31:0] header_word,  // its lowest 32 bits
    input wire with_header,  // the frame of H that began last has a header

    // A cycle late, for each pass: {signs only, keep, the gain less that of the pass before}
    output reg [PASSES*28-1:0] settings
);
  localparam [4:0] CONTROL = 3;  // PASS is 16 to 19
  localparam [31:0] FIELDS = 32'h1ff1ffff;  // of PASS

  function integer root(input integer square);
    integer k;
    for (k = 0; k * k <= square; k = k + 1) root = k;
  endfunction

  // They suit QPSK on Rayleigh channels.
  localparam integer FIRST_GAIN = B * root(8192 / U), LATER_GAIN = 3 * FIRST_GAIN / 4;
  localparam integer KEEP = 24 * U >> RANGE;
  localparam [31:0] LATER = KEEP << 20 | LATER_GAIN;

  reg signs_only;
  reg [4*32-1:0] passes;
  wire set_control = writing && written == CONTROL, set_pass = writing && written[4:2] == 3'b100;
  assign accept = set_control || set_pass;
  assign word = read[4:2] == 3'b100 ?
      passes[read[1:0]*32+:32] : {31'd0, read == CONTROL && signs_only};

  integer n;
  always @(posedge clk) begin
    if (set_control && wstrb[0]) signs_only <= wdata[0];
    for (n = 0; n < 16; n = n + 1)
    if (set_pass && written[1:0] == n[3:2] && wstrb[n[1:0]])
      passes[n*8+:8] <= wdata[n%4*8+:8] & FIELDS[n%4*8+:8];
    if (rst) {signs_only, passes} <= {1'b1, {3{LATER}}, $unsigned(FIRST_GAIN)};
  end

  // The last words of a header: CONTROL, which is lowest, and then each PASS.
  reg [PASSES*32+31:0] header;
  always @(posedge clk) if (header_beat) header <= {header_word, header[32+:PASSES*32]};
  wire [PASSES*32-1:0] chosen = with_header ? header[32+:PASSES*32] : passes[0+:PASSES*32];
  wire chosen_signs_only = with_header ? header[0] : signs_only;
  wire unused_bits = ^{header[31:1], chosen};

  genvar p;
  generate
    for (p = 0; p < PASSES; p = p + 1) begin : g_pass
      wire [16:0] earlier = p == 0 ? 17'd0 : chosen[(p+PASSES-1)%PASSES*32+:17];
      always @(posedge clk)
        settings[p*28+:28] <= {
          chosen_signs_only, chosen[p*32+20+:9], {1'b0, chosen[p*32+:17]} - {1'b0, earlier}
        };
    end
  endgenerate
endmodule

`default_nettype wire
