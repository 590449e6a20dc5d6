// c3po_core with its datapath registers brought out as wide words, for testbenches only.
// Reading a few words is far quicker than reading every PE through the simulator's interface.
`default_nettype none

module c3po_core_probe;
  // @DESIGN@
  wire [(B/U)*(U+1)*2*OPERAND_BITS-1:0] operand;
  wire [(B/U)*(U+1)*2*ACC_BITS-1:0] acc;
  wire [(U+1)*2*W_BITS-1:0] w;
  wire [B*2*X_BITS-1:0] x;
  reg iteration_begins;
  reg iteration_ends;
  reg x_changes;

  genvar pe, b;
  generate
    for (pe = 0; pe < (B / U) * (U + 1); pe = pe + 1) begin : g_pe
      assign operand[pe*2*OPERAND_BITS+:2*OPERAND_BITS] =
          core.u_engine.g_array[pe/(U+1)].u_array.g_row[pe%(U+1)].u_pe.operand;
      assign acc[pe*2*ACC_BITS+:2*ACC_BITS] =
          core.u_engine.g_array[pe/(U+1)].u_array.g_row[pe%(U+1)].u_pe.acc;
    end
    for (b = 0; b < B; b = b + 1) begin : g_antenna
      assign x[b*2*X_BITS+:2*X_BITS] = core.g_antenna[b].u_antenna.x;
    end
  endgenerate
  assign w = core.w;

  // Most words are the same as in the cycle before, and then need not be read at all.
  reg [(B/U)*(U+1)*2*OPERAND_BITS-1:0] last_operand;
  reg [(B/U)*(U+1)*2*ACC_BITS-1:0] last_acc;
  reg [(U+1)*2*W_BITS-1:0] last_w;
  reg [B*2*X_BITS-1:0] last_x;
  always @(posedge clk) begin
    last_x <= x;
    last_operand <= operand;
    last_acc <= acc;
    last_w <= w;
  end
  wire [3:0] changed = {x !== last_x, operand !== last_operand, acc !== last_acc, w !== last_w};

  always @(posedge clk) iteration_begins <= core.u_engine.load_tau_x;
  always @(posedge clk) iteration_ends <= core.project || core.finish;
  always @(posedge clk) x_changes <= core.project;
endmodule

`default_nettype wire
