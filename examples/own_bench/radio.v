// Stands for your design: a c3po_axis whose phases go to a DAC that takes every other cycle.
`default_nettype none

module radio (
    input wire clk,
    input wire rstn,

    input  wire [63:0] h_tdata,
    input  wire        h_tlast,
    input  wire        h_tvalid,
    output wire        h_tready,

    input  wire [31:0] s_tdata,
    input  wire        s_tlast,
    input  wire        s_tvalid,
    output wire        s_tready,

    output reg [15:0] dac
);
  wire [15:0] phases;
  wire valid;
  reg ready;
  always @(posedge clk) begin
    ready <= rstn && !ready;
    if (valid && ready) dac <= phases;
  end

  // The registers keep their values from the reset, so AXI4-Lite is tied off.
  c3po_axis #(
      .B(8),
      .U(4)
  ) u_precoder (
      .aclk(clk),
      .aresetn(rstn),
      .s_axis_h_tdata(h_tdata),
      .s_axis_h_tlast(h_tlast),
      .s_axis_h_tvalid(h_tvalid),
      .s_axis_h_tready(h_tready),
      .s_axis_s_tdata(s_tdata),
      .s_axis_s_tlast(s_tlast),
      .s_axis_s_tvalid(s_tvalid),
      .s_axis_s_tready(s_tready),
      .m_axis_phases_tdata(phases),
      .m_axis_phases_tvalid(valid),
      .m_axis_phases_tready(ready),
      .s_axil_awvalid(1'b0),
      .s_axil_wvalid(1'b0),
      .s_axil_bready(1'b1),
      .s_axil_arvalid(1'b0),
      .s_axil_rready(1'b1)
  );
endmodule

`default_nettype wire
