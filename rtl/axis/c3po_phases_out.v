// Queues the phases of up to four vectors, and sends each as a frame of U beats, a byte a phase.
// A vector is started only when there is `room`, so back-pressure never has to stop the arrays.
`default_nettype none

module c3po_phases_out #(
    parameter integer B = 32,
    parameter integer U = 16
) (
    input wire clk,
    input wire rst,

    output reg                room,     // a cycle late, which the pause after `reserve` allows
    input  wire               reserve,
    input  wire               finish,   // the phases come two cycles later, for U cycles
    input  wire [(B/U)*3-1:0] phases,

    output wire [(B/U)*8-1:0] tdata,
    output reg                tlast,
    output reg                tvalid,
    input  wire               tready
);
  localparam integer BITS = $clog2(U), LAST = U - 1;

  (* ram_style = "distributed" *) reg [(B/U)*3-1:0] queue[0:(4<<BITS)-1];
  reg [2:0] reserved, written, sent;  // frames, modulo 8
  reg [BITS-1:0] write_beat, read_beat;
  reg finishing, writing;
  reg [(B/U)*3-1:0] beat;

  wire last_write = write_beat == LAST[BITS-1:0], last_read = read_beat == LAST[BITS-1:0];
  wire advance = !tvalid || tready;
  wire available = written != sent;

  always @(posedge clk) begin
    room <= (reserved ^ sent) != 3'b100;
    if (reserve) reserved <= reserved + 1'b1;
    if (writing) queue[{written[1:0], write_beat}] <= phases;
    write_beat <= writing ? write_beat + 1'b1 : {BITS{1'b0}};
    if (writing && last_write) {writing, written} <= {1'b0, written + 1'b1};
    finishing <= finish;
    if (finishing) writing <= 1'b1;

    if (advance) {tvalid, tlast, beat} <= {available, last_read, queue[{sent[1:0], read_beat}]};
    if (advance && available)
      {sent, read_beat} <= last_read ? {sent + 1'b1, {BITS{1'b0}}} : {sent, read_beat + 1'b1};
    if (rst) {reserved, written, sent, read_beat, finishing, writing, tvalid} <= 0;
  end

  genvar a;
  generate
    for (a = 0; a < B / U; a = a + 1) begin : g_lane
      assign tdata[8*a+:8] = {5'b00000, beat[3*a+:3]};
    end
  endgenerate
endmodule

`default_nettype wire
