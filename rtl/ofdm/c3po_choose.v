// Chooses the phase of a sample a cycle, six cycles after z: the nearest to z + keep x, where x is
// the sample's point from the pass before. Those earlier phases wait here, in a queue.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_choose #(
    parameter integer Z_BITS = 12,  // of a part of z, which has 5 fraction bits
    parameter integer DEPTH  = 256  // of the queue; 0 in a core with one pass
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    // What the sample is, three cycles before z
    input wire valid,  // it belongs to an OFDM symbol
    input wire first_pass,  // that OFDM symbol is in its first pass
    input wire last_pass,  // it is in its last

    input wire [17:0] keep,  // with z: {for a part of a diagonal, for an axis}; 0 in the first pass
    input wire [2*Z_BITS-1:0] z,  // the sample's, {im, re}

    output reg [2:0] phase,  // the sample's new one
    output reg [2:0] old_phase,  // its phase in the pass before
    output wire has_old,  // there was such a pass; if not, the old x is 0
    output wire is_final  // `phase` is to be sent
);
  localparam integer CYCLES = 9;

  // Bit n of each is n + 1 cycles old.
  reg [CYCLES-1:0] revised, kept, sent;
  always @(posedge clk) begin
    revised <= {revised[CYCLES-2:0], !first_pass};
    kept <= rst ? {CYCLES{1'b0}} : {kept[CYCLES-2:0], valid && !last_pass};
    sent <= rst ? {CYCLES{1'b0}} : {sent[CYCLES-2:0], valid && last_pass};
  end
  wire is_kept = kept[CYCLES-1];  // `phase` is, for the next pass
  assign {has_old, is_final} = {revised[CYCLES-1], sent[CYCLES-1]};

  wire [2:0] from_queue, decided, decided_from;
  reg [2:0] queued_phase;
  generate
    if (DEPTH > 0) begin : g_queue
      wire [$clog2(DEPTH)-1:0] newest, oldest;
      c3po_pointer #(
          .DEPTH(DEPTH)
      ) u_newest (
          .clk(clk),
          .rst(rst),
          .advance(is_kept),
          .address(newest)
      );
      c3po_pointer #(
          .DEPTH(DEPTH)
      ) u_oldest (
          .clk(clk),
          .rst(rst),
          .advance(valid && !first_pass),
          .address(oldest)
      );
      c3po_deep_memory #(
          .DEPTH(DEPTH),
          .BITS (3)
      ) u_queue (
          .clk(clk),
          .write(is_kept),
          .write_address(newest),
          .write_entry(phase),
          .read_address(oldest),
          .entry(from_queue)
      );
    end else begin : g_no_queue
      wire unused_kept = is_kept;
      assign from_queue = 3'd0;
    end
  endgenerate
  always @(posedge clk) queued_phase <= revised[1] ? from_queue : 3'd0;

  c3po_decide #(
      .COUNT (1),
      .Z_BITS(Z_BITS)
  ) u_decide (
      .clk(clk),
      .zs(z),
      .old_phases(queued_phase),
      .keep(keep),
      .phase(decided),
      .old_phase(decided_from)
  );
  always @(posedge clk) {phase, old_phase} <= {decided, decided_from};
endmodule

`default_nettype wire
