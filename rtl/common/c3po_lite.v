// The AXI4-Lite port of a streaming core, with ID, CONSTANTS and STATUS. The core's own registers
// hang on `writing`, `accept` and `word`. A write that nobody accepts is answered with SLVERR.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_lite #(
    parameter integer B = 32,
    parameter integer U = 16
) (
    input wire clk,
    input wire rst,

    input  wire [ 6:0] awaddr,
    input  wire        awvalid,
    output wire        awready,
    input  wire [31:0] wdata,
    input  wire [ 3:0] wstrb,
    input  wire        wvalid,
    output wire        wready,
    output wire [ 1:0] bresp,
    output reg         bvalid,
    input  wire        bready,
    input  wire [ 6:0] araddr,
    input  wire        arvalid,
    output wire        arready,
    output reg  [31:0] rdata,
    output wire [ 1:0] rresp,
    output reg         rvalid,
    input  wire        rready,

    input wire        ordered,         // which version of the map is in force
    input wire [31:0] constants,
    input wire        busy,
    input wire        channel_loaded,
    input wire [ 3:0] events,          // each sets its flag in STATUS

    output reg         writing,  // awaddr, wdata and wstrb are taken in this cycle
    input  wire        accept,
    input  wire [31:0] word      // at araddr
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
