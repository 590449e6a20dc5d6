// For any inputs after a reset: whatever a streaming top offers on the phases' stream, or as a
// read or write response, stays valid and unchanged until it is taken or a reset comes.
`default_nettype none

module c3po_stream_proof;
  // @DESIGN@
  parameter integer ERROR = 0;  // claims this of what was taken too, so the proof must fail
  parameter integer WITNESS = 0;  // claims that the three never wait, so it must fail

  wire [2:0] valid = {s_axil_rvalid, s_axil_bvalid, m_axis_phases_tvalid};
  wire [2:0] ready = {s_axil_rready, s_axil_bready, m_axis_phases_tready};
  wire [B*8:0] phases = {m_axis_phases_tdata, m_axis_phases_tlast};  // no beat is wider
  wire [1:0] b = s_axil_bresp;
  wire [33:0] r = {s_axil_rdata, s_axil_rresp};
  reg was_reset = 0;
  reg [2:0] waited = 0;
  reg [B*8:0] old_phases;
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
