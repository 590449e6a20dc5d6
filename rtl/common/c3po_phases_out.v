// Queues the phases of 2^SLOT_BITS vectors, and sends each as U beats, a byte a phase.
// A vector is started only when there is `room`, so back-pressure never has to stop the datapath.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_phases_out #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer SLOT_BITS = 2  // there is room for 2^SLOT_BITS vectors
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    output reg room,  // a slot was free in the cycle before
    input wire reserve,  // a vector takes a slot; never in two cycles running
    input wire finish,  // its phases come two cycles later, for U cycles
    output reg taking,  // high in those U cycles
    input wire [(B/U)*3-1:0] phases,  // one beat of them
    input wire ends_frame,  // with the phases: their last beat has tlast
    output wire empty,  // every vector that was reserved has left

    output wire [(B/U)*8-1:0] tdata,  // a byte for each of B/U antennas
    output reg tlast,  // the beat ends a frame
    output reg tvalid,  // a beat is on offer
    input wire tready  // the beat is taken, if one is on offer
);
  localparam integer BITS = $clog2(U), LAST = U - 1;

  reg [(B/U)*3:0] queue[0:(1<<SLOT_BITS+BITS)-1];
  reg [SLOT_BITS:0] reserved, written, sent;  // vectors, with one bit to tell full from empty
  reg [BITS-1:0] write_beat, read_beat;
  reg finishing;
  reg [(B/U)*3-1:0] beat;

  wire last_write = write_beat == LAST[BITS-1:0], last_read = read_beat == LAST[BITS-1:0];
  wire advance = !tvalid || tready;
  wire available = written != sent;
  assign empty = reserved == sent && !tvalid;

  always @(posedge clk) begin
    room <= (reserved ^ sent) != {1'b1, {SLOT_BITS{1'b0}}};
    if (reserve) reserved <= reserved + 1'b1;
    if (taking) queue[{written[SLOT_BITS-1:0], write_beat}] <= {ends_frame && last_write, phases};
    write_beat <= taking && !last_write ? write_beat + 1'b1 : {BITS{1'b0}};
    if (taking && last_write) {taking, written} <= {1'b0, written + 1'b1};
    finishing <= finish;
    if (finishing) taking <= 1'b1;

    if (advance) tvalid <= available;
    if (advance) {tlast, beat} <= queue[{sent[SLOT_BITS-1:0], read_beat}];
    if (advance && available)
      {sent, read_beat} <= last_read ? {sent + 1'b1, {BITS{1'b0}}} : {sent, read_beat + 1'b1};
    if (rst) {reserved, written, sent, read_beat, finishing, taking, tvalid} <= 0;
  end

  genvar a;
  generate
    for (a = 0; a < B / U; a = a + 1) begin : g_lane
      assign tdata[8*a+:8] = {5'b00000, beat[3*a+:3]};
    end
  endgenerate
endmodule

`default_nettype wire
