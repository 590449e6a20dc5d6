// c3po_axis with x and its slots brought out, like c3po_core_probe.
`default_nettype none

module c3po_axis_probe #(
    parameter integer B = 32,
    parameter integer U = 16,
    parameter integer X_BITS = 14
) (
    input wire aclk,
    input wire aresetn,
    input wire [(B/U)*32-1:0] s_axis_h_tdata,
    input wire s_axis_h_tlast,
    input wire s_axis_h_tvalid,
    output wire s_axis_h_tready,
    input wire [31:0] s_axis_s_tdata,
    input wire s_axis_s_tlast,
    input wire s_axis_s_tvalid,
    output wire s_axis_s_tready,
    output wire [(B/U)*8-1:0] m_axis_phases_tdata,
    output wire m_axis_phases_tlast,
    output wire m_axis_phases_tvalid,
    input wire m_axis_phases_tready,
    input wire [6:0] s_axil_awaddr,
    input wire s_axil_awvalid,
    output wire s_axil_awready,
    input wire [31:0] s_axil_wdata,
    input wire [3:0] s_axil_wstrb,
    input wire s_axil_wvalid,
    output wire s_axil_wready,
    output wire [1:0] s_axil_bresp,
    output wire s_axil_bvalid,
    input wire s_axil_bready,
    input wire [6:0] s_axil_araddr,
    input wire s_axil_arvalid,
    output wire s_axil_arready,
    output wire [31:0] s_axil_rdata,
    output wire [1:0] s_axil_rresp,
    output wire s_axil_rvalid,
    input wire s_axil_rready,

    output wire [B*2*X_BITS-1:0] x,  // of the vector that waits, by antenna
    output wire prepare,
    output wire project,
    output wire turn,
    output wire slot_begins,
    output reg iterated  // with slot_begins: the slot before was a product of an iteration
);
  c3po_axis #(`C3PO_PARAMETERS) core (
      .aclk(aclk),
      .aresetn(aresetn),
      .s_axis_h_tdata(s_axis_h_tdata),
      .s_axis_h_tlast(s_axis_h_tlast),
      .s_axis_h_tvalid(s_axis_h_tvalid),
      .s_axis_h_tready(s_axis_h_tready),
      .s_axis_s_tdata(s_axis_s_tdata),
      .s_axis_s_tlast(s_axis_s_tlast),
      .s_axis_s_tvalid(s_axis_s_tvalid),
      .s_axis_s_tready(s_axis_s_tready),
      .m_axis_phases_tdata(m_axis_phases_tdata),
      .m_axis_phases_tlast(m_axis_phases_tlast),
      .m_axis_phases_tvalid(m_axis_phases_tvalid),
      .m_axis_phases_tready(m_axis_phases_tready),
      .s_axil_awaddr(s_axil_awaddr),
      .s_axil_awvalid(s_axil_awvalid),
      .s_axil_awready(s_axil_awready),
      .s_axil_wdata(s_axil_wdata),
      .s_axil_wstrb(s_axil_wstrb),
      .s_axil_wvalid(s_axil_wvalid),
      .s_axil_wready(s_axil_wready),
      .s_axil_bresp(s_axil_bresp),
      .s_axil_bvalid(s_axil_bvalid),
      .s_axil_bready(s_axil_bready),
      .s_axil_araddr(s_axil_araddr),
      .s_axil_arvalid(s_axil_arvalid),
      .s_axil_arready(s_axil_arready),
      .s_axil_rdata(s_axil_rdata),
      .s_axil_rresp(s_axil_rresp),
      .s_axil_rvalid(s_axil_rvalid),
      .s_axil_rready(s_axil_rready)
  );

  genvar b;
  generate
    for (b = 0; b < B; b = b + 1) begin : g_antenna
      assign x[b*2*X_BITS+:2*X_BITS] = core.g_antenna[b%(B/U)*U+b/(B/U)].u_antenna.waiting_x;
    end
  endgenerate
  assign prepare = core.g_antenna[0].u_antenna.preparing;
  assign project = core.g_antenna[0].u_antenna.projecting;
  assign slot_begins = core.g_antenna[0].u_antenna.swapping;
  assign turn = core.turn;
  always @(posedge aclk) iterated <= core.step && !core.preparing;
endmodule

`default_nettype wire
