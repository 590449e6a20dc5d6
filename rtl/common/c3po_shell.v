// What surrounds the datapath of each core with streams: the AXI4-Lite port with the registers that
// all have, the flags, and the frames of H and s with their pairing. The datapath takes the streams'
// data itself, when it is told to store a beat. A write that nobody accepts is answered with SLVERR.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_shell #(
    parameter integer B = 32,  // antennas, for the register ID
    parameter integer U = 16,  // users, for the register ID
    parameter integer HEADER_BEATS = 1,  // of a frame of H
    parameter integer ROWS = 16,  // that follow them
    parameter integer COLS = 16,  // beats in a row
    parameter integer JOB_BEATS = 16,  // of a vector or an OFDM symbol, in a frame of s
    parameter integer BANK_BITS = 1  // there are 2^BANK_BITS banks for channels
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    // The core's AXI4-Lite port
    input wire [6:0] awaddr,  // byte address of a write
    input wire awvalid,  // that address is on offer
    output wire awready,  // it is taken, together with the data
    input wire [31:0] wdata,  // the word to write
    input wire [3:0] wstrb,  // a bit for each of its bytes that counts
    input wire wvalid,  // that word is on offer
    output wire wready,  // it is taken, together with the address
    output wire [1:0] bresp,  // 0 for OKAY, or 2 for SLVERR if the write was refused
    output reg bvalid,  // that answer is on offer
    input wire bready,  // it is taken
    input wire [6:0] araddr,  // byte address of a read
    input wire arvalid,  // that address is on offer
    output wire arready,  // it is taken
    output reg [31:0] rdata,  // the word that was read
    output wire [1:0] rresp,  // always 0, for OKAY
    output reg rvalid,  // that word is on offer
    input wire rready,  // it is taken

    // The core's own registers and state
    output reg writing,  // awaddr, wdata and wstrb are taken in this cycle
    input wire accept,  // one of those registers takes that write
    input wire [31:0] word,  // the one at araddr, or 0
    input wire [31:0] constants,  // the register CONSTANTS
    input wire busy,  // STATUS.BUSY
    input wire overflow,  // sets STATUS.OVERFLOW
    input wire small_s,  // sets STATUS.SMALL_S

    // The stream of H, as c3po_channel_frames has it
    input wire [31:0] h_tdata,  // the lowest bits of a beat
    input wire h_tlast,  // the beat ends a frame
    input wire h_tvalid,  // a beat is on offer
    output wire h_tready,  // the beat is taken, if one is on offer
    output wire [HEADER_BEATS*32-1:0] header,  // it holds until two cycles after h_whole
    output wire h_storing,  // the beat belongs at h_row and h_col of h_bank
    output wire [$clog2(ROWS+1)-1:0] h_row,  // from 0
    output wire [$clog2(COLS)-1:0] h_col,  // from 0
    output wire [BANK_BITS-1:0] h_bank,  // it changes after h_whole
    output wire h_whole,  // the beat ends a channel
    input wire [(1<<BANK_BITS)-1:0] in_use,  // for each bank: a whole job still needs it

    // The stream of s, as c3po_symbol_frames has it
    input wire s_tlast,  // the beat ends a frame
    input wire s_tvalid,  // a beat is on offer
    output wire s_tready,  // the beat is taken, if one is on offer
    input wire s_can_store,  // there is a place for a beat
    output wire s_storing,  // a beat, or zeros, belong at s_position
    output wire s_padding,  // it is zeros
    output wire [$clog2(JOB_BEATS)-1:0] s_position,  // in the job, from 0
    output wire s_whole,  // the job ends here
    output wire s_ends_frame,  // with s_whole: so does its frame
    output wire [BANK_BITS-1:0] s_bank  // with s_whole: the bank of the job's channel
);
  localparam [4:0] ID = 0, CONSTANTS = 1, STATUS = 2, ORDER = 5, SERVING = 6;  // word addresses
  localparam [7:0] VERSION = 2;

  wire set_status = writing && awaddr[6:2] == STATUS, set_order = writing && awaddr[6:2] == ORDER;
  wire bad_h, bad_s, frame_begins, unfinished;
  wire [15:0] next_number, frames_left;
  wire [BANK_BITS-1:0] serving_bank;
  c3po_channel_frames #(
      .HEADER_BEATS(HEADER_BEATS),
      .ROWS(ROWS),
      .COLS(COLS),
      .BANK_BITS(BANK_BITS)
  ) u_channel_frames (
      .clk(clk),
      .rst(rst),
      .tdata(h_tdata),
      .tlast(h_tlast),
      .tvalid(h_tvalid),
      .tready(h_tready),
      .header(header),
      .storing(h_storing),
      .row(h_row),
      .col(h_col),
      .next_bank(h_bank),
      .next_bank_in_use(in_use[h_bank] || unfinished && s_bank == h_bank),
      .whole(h_whole),
      .bad_frame(bad_h),
      .restart(set_order),
      .set_number(wstrb[2:1] & {2{set_order}}),
      .new_number(wdata[23:8]),
      .next_number(next_number),
      .frames_left(frames_left),
      .serving_bank(serving_bank),
      .frame_begins(frame_begins)
  );
  c3po_symbol_frames #(
      .JOB_BEATS(JOB_BEATS),
      .BANK_BITS(BANK_BITS)
  ) u_symbol_frames (
      .clk(clk),
      .rst(rst),
      .tlast(s_tlast),
      .tvalid(s_tvalid),
      .tready(s_tready),
      .may_begin(frames_left != 16'd0),
      .serving_bank(serving_bank),
      .frame_begins(frame_begins),
      .unfinished(unfinished),
      .bad_frame(bad_s),
      .can_store(s_can_store),
      .storing(s_storing),
      .padding(s_padding),
      .position(s_position),
      .whole(s_whole),
      .ends_frame(s_ends_frame),
      .bank(s_bank)
  );

  reg refused, channel_loaded;
  reg  [ 3:0] flags;
  wire [16:0] unused_bits = {awaddr[1:0], araddr[1:0], wdata[31:24], wdata[7:4], wstrb[3]};
  assign {awready, wready} = {2{writing}};
  assign bresp = {refused, 1'b0};
  always @(posedge clk) begin
    writing <= awvalid && wvalid && !writing && !bvalid;
    bvalid  <= writing || bvalid && !bready;
    if (writing) refused <= !(accept || set_status || set_order);
    flags <= flags & ~(wdata[3:0] &{4{set_status && wstrb[0]}}) | {small_s, bad_s, bad_h, overflow};
    if (h_whole) channel_loaded <= 1'b1;
    if (rst) {writing, bvalid, flags, channel_loaded} <= 0;
  end

  assign arready = !rvalid;
  assign rresp   = 2'b00;
  always @(posedge clk) begin
    rvalid <= !rst && (rvalid ? !rready : arvalid);
    if (!rvalid) begin
      case (araddr[6:2])
        ID: rdata <= {VERSION, U[7:0], B[15:0]};
        CONSTANTS: rdata <= constants;
        STATUS: rdata <= {22'd0, channel_loaded, busy, 4'd0, flags};
        ORDER: rdata <= {VERSION, next_number, 8'd1};
        SERVING: rdata <= {16'd0, frames_left};
        default: rdata <= word;
      endcase
    end
  end
endmodule

`default_nettype wire
