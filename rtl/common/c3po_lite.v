// The AXI4-Lite port of a streaming core, with ID, CONSTANTS and STATUS. The core's own registers
// hang on `writing`, `accept` and `word`. A write that nobody accepts is answered with SLVERR.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_lite #(
    parameter integer B = 32,  // antennas, for the register ID
    parameter integer U = 16   // users, for the register ID
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    // The core's AXI4-Lite port
    input wire [6:0] awaddr,  // byte address of a write
    input wire awvalid,  // that address is on offer
    output wire awready,  // it is taken, together with the data
    input wire [31:0] wdata,  // the word to write
    input wire [3:0] wstrb,  // a bit for each of its bytes that counts
    input wire wvalid,  // that word is on offer
    output wire wready,  // it is taken, together with the address
    output wire [1:0] bresp,  // 0 for OKAY, or 2 for SLVERR if the write was refused
    output reg bvalid,  // that answer is on offer
    input wire bready,  // it is taken
    input wire [6:0] araddr,  // byte address of a read
    input wire arvalid,  // that address is on offer
    output wire arready,  // it is taken
    output reg [31:0] rdata,  // the word that was read
    output wire [1:0] rresp,  // always 0, for OKAY
    output reg rvalid,  // that word is on offer
    input wire rready,  // it is taken

    input wire ordered,  // the ordered mode is on, so ID has version 2
    input wire [31:0] constants,  // the register CONSTANTS
    input wire busy,  // STATUS.BUSY
    input wire channel_loaded,  // STATUS.CHANNEL_LOADED
    input wire [3:0] events,  // each sets its flag in STATUS

    output reg writing,  // awaddr, wdata and wstrb are taken in this cycle
    input wire accept,  // one of the core's own registers takes that write
    input wire [31:0] word  // the core's own register at araddr
);
  localparam [4:0] ID = 0, CONSTANTS = 1, STATUS = 2;  // word addresses

  reg refused;
  reg [3:0] flags;
  wire [34:0] unused_bits = {awaddr[1:0], araddr[1:0], wdata[31:4], wstrb[3:1]};
  wire set_status = writing && awaddr[6:2] == STATUS;
  assign {awready, wready} = {2{writing}};
  assign bresp = {refused, 1'b0};

  always @(posedge clk) begin
    writing <= awvalid && wvalid && !writing && !bvalid;
    bvalid  <= writing || bvalid && !bready;
    if (writing) refused <= !(accept || set_status);
    flags <= flags & ~(wdata[3:0] &{4{set_status && wstrb[0]}}) | events;
    if (rst) {writing, bvalid, flags} <= 6'b000000;
  end

  assign arready = !rvalid;
  assign rresp   = 2'b00;
  always @(posedge clk) begin
    rvalid <= !rst && (rvalid ? !rready : arvalid);
    if (!rvalid) begin
      case (araddr[6:2])
        ID: rdata <= {ordered ? 8'd2 : 8'd1, U[7:0], B[15:0]};
        CONSTANTS: rdata <= constants;
        STATUS: rdata <= {22'd0, channel_loaded, busy, 4'd0, flags};
        default: rdata <= word;
      endcase
    end
  end
endmodule

`default_nettype wire
