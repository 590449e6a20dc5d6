// For any inputs after a reset: whatever c3po_axis offers on the phases' stream, or as a
// read or write response, stays valid and unchanged until it is taken or a reset comes.
`default_nettype none

module c3po_axis_proof #(
    parameter integer B = 4,
    parameter integer U = 2,
    parameter integer ERROR = 0,  // claims this of what was taken too, so the proof must fail
    parameter integer WITNESS = 0  // claims that the three never wait, so it must fail
) (
    input wire aclk,
    input wire aresetn,
    input wire [(B/U)*32+1:0] h,
    input wire [33:0] s,
    input wire [52:0] requests,
    input wire [2:0] ready
);
  wire [2:0] valid;
  wire [(B/U)*8:0] phases;
  wire [1:0] b;
  wire [33:0] r;
  c3po_axis #(
      .B(B),
      .U(U)
  ) dut (
      .aclk(aclk),
      .aresetn(aresetn),
      .s_axis_h_tdata(h[2+:(B/U)*32]),
      .s_axis_h_tlast(h[1]),
      .s_axis_h_tvalid(h[0]),
      .s_axis_s_tdata(s[33:2]),
      .s_axis_s_tlast(s[1]),
      .s_axis_s_tvalid(s[0]),
      .m_axis_phases_tdata(phases[1+:(B/U)*8]),
      .m_axis_phases_tlast(phases[0]),
      .m_axis_phases_tvalid(valid[0]),
      .m_axis_phases_tready(ready[0]),
      .s_axil_awaddr(requests[6:0]),
      .s_axil_awvalid(requests[7]),
      .s_axil_wdata(requests[39:8]),
      .s_axil_wstrb(requests[43:40]),
      .s_axil_wvalid(requests[44]),
      .s_axil_bresp(b),
      .s_axil_bvalid(valid[1]),
      .s_axil_bready(ready[1]),
      .s_axil_araddr(requests[51:45]),
      .s_axil_arvalid(requests[52]),
      .s_axil_rdata(r[33:2]),
      .s_axil_rresp(r[1:0]),
      .s_axil_rvalid(valid[2]),
      .s_axil_rready(ready[2])
  );

  reg was_reset = 0;
  reg [2:0] waited = 0;
  reg [(B/U)*8:0] old_phases;
  reg [1:0] old_b;
  reg [33:0] old_r;
  always @(posedge aclk) begin
    was_reset <= was_reset || !aresetn;
    waited <= valid & ~(ERROR ? 3'b000 : ready) & {3{aresetn && was_reset}};
    {old_phases, old_b, old_r} <= {phases, b, r};
  end

  always @* begin
    if (waited[0]) assert (valid[0] && phases == old_phases);
    if (waited[1]) assert (valid[1] && b == old_b);
    if (waited[2]) assert (valid[2] && r == old_r);
    if (WITNESS) assert (waited != 3'b111);
  end
endmodule

`default_nettype wire
