// The AXI4-Lite registers of c3po_axis. golden/c3po/designs/axis/registers.py defines the map, and
// the regression holds this module to it. A write that would change the schedule under a vector in
// flight, or that holds an illegal count, changes nothing and is answered with SLVERR.
`default_nettype none

module c3po_registers #(
    parameter integer B = 32,
    parameter integer U = 16,
    parameter integer H_FRAC = 4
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

    input wire [7:0] tau_shift,
    input wire       busy,
    input wire       channel_loaded,
    input wire [3:0] events,          // {small s, bad frame of s, bad frame of H, overflow}

    output reg  [4:0] iterations,
    output reg  [1:0] first_x,
    output reg        real_only,
    input  wire [3:0] iteration,
    output wire [5:0] tau,         // of that iteration
    output wire [3:0] rho
);
  localparam [4:0] ID = 0, CONSTANTS = 1, STATUS = 2, CONTROL = 3;  // word addresses; STEP is 16 up
  localparam [7:0] VERSION = 1;

  reg [16*6-1:0] taus;
  reg [16*4-1:0] rhos;
  reg [3:0] flags;
  assign tau = taus[iteration*6+:6];
  assign rho = rhos[iteration*4+:4];

  reg writing, refused;
  wire [4:0] written = awaddr[6:2], read = araddr[6:2];
  wire [22:0] unused_bits = {awaddr[1:0], araddr[1:0], wdata[31:17], wdata[15:12]};
  wire [2:0] unused_more = {wdata[7:6], wstrb[3]};
  wire legal_count = !wstrb[0] || wdata[4:0] != 5'd0 && wdata[4:0] <= 5'd16;
  wire set_control = writing && !busy && written == CONTROL && legal_count;
  wire set_step = writing && !busy && written[4];
  wire set_status = writing && written == STATUS;
  assign {awready, wready} = {2{writing}};
  assign bresp = {refused, 1'b0};

  integer t;
  always @(posedge clk) begin
    writing <= awvalid && wvalid && !writing && !bvalid;
    bvalid  <= writing || bvalid && !bready;
    if (writing) refused <= !(set_control || set_step || set_status);

    if (set_control && wstrb[0]) iterations <= wdata[4:0];
    if (set_control && wstrb[1]) first_x <= wdata[9:8];
    if (set_control && wstrb[2]) real_only <= wdata[16];
    for (t = 0; t < 16; t = t + 1) begin
      if (set_step && written[3:0] == t[3:0] && wstrb[0]) taus[t*6+:6] <= wdata[5:0];
      if (set_step && written[3:0] == t[3:0] && wstrb[1]) rhos[t*4+:4] <= wdata[11:8];
    end
    flags <= flags & ~(wdata[3:0] &{4{set_status && wstrb[0]}}) | events;

    if (rst) begin
      {writing, bvalid, flags} <= 6'b000000;
      {iterations, first_x, real_only} <= {5'd9, 2'd3, 1'b0};
      {taus, rhos} <= {{16{6'd8}}, {16{4'd5}}};
    end
  end

  assign arready = !rvalid;
  assign rresp   = 2'b00;
  always @(posedge clk) begin
    rvalid <= !rst && (rvalid ? !rready : arvalid);
    if (!rvalid) begin
      case (read)
        ID: rdata <= {VERSION, U[7:0], B[15:0]};
        CONSTANTS: rdata <= {16'd0, H_FRAC[7:0], tau_shift};
        STATUS: rdata <= {22'd0, channel_loaded, busy, 4'd0, flags};
        CONTROL: rdata <= {15'd0, real_only, 6'd0, first_x, 3'd0, iterations};
        default:
        rdata <= read[4] ? {20'd0, rhos[read[3:0]*4+:4], 2'd0, taus[read[3:0]*6+:6]} : 32'd0;
      endcase
    end
  end
endmodule

`default_nettype wire
