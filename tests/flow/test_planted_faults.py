"""One fault of each kind that a weaker stimulus lets pass, and the case that must notice it."""

import pytest

from support import edited_rtl

pytestmark = pytest.mark.slow
# The top, the case, the module, and the edit.
FAULTS = {
    "the bank is overwritten while in use": "axis channel_changes shell: in_use[h_bank] || =>",
    "the output ignores back-pressure": "axis back_pressure phases_out: !tvalid || tready => 1'b1",
    "the queue overflows": "axis back_pressure phases_out:"
    " <= (reserved ^ sent) != => <= 1'b1 || (reserved ^ sent) !=",
    "a long frame is not dropped": "axis malformed_frames channel_frames:"
    " if (bad_frame) dropping <= 1'b1; =>",
    "a long frame is flagged twice": "axis malformed_frames channel_frames:"
    " kept && (tlast != => beat && (tlast !=",
    "a step is written while busy": "axis registers axis_registers:"
    " !busy && written[4] => written[4]",
    "a frame of s begins as its channel ends": "axis order_races shell:"
    " .may_begin(frames_left != 16'd0), => .may_begin(frames_left != 16'd0 || h_whole),",
    "a clear beats its event": "axis races shell: bad_h, overflow}; =>"
    " bad_h, overflow} & {4{!set_status}};",
    "dropping survives a reset": "axis resets channel_frames:"
    " if (rst || beat && tlast) {dropping, row, col} <= 0;"
    " => if (rst) {row, col} <= 0; else if (beat && tlast) {dropping, row, col} <= 0;",
    "a norm goes on after a reset": "axis resets symbols_in: rst ? 3'b000 : {ended[1:0], accepted}"
    " => {ended[1], rst ? 2'b00 : {ended[0], accepted}}",
    "the norm's top bits are not compared": "axis magnitudes inverse_norm: root[18:11] == 8'd0"
    " => root[15:11] == 5'd0",
    "SMALL_S is never set": "axis magnitudes inverse_norm: done && below_half => 1'b0",
    "a paused vector counts as busy": "axis paused_vectors axis: != 2'b00 || !empty"
    " => != 2'b00 || !empty || paused && user != 0",
    "a pause does not stop the zeros": "axis paused_vectors symbol_frames:"
    " padding && can_store => padding",
    "one PE's wrap is lost": "core each_wrap_alone array: |pe_wrapped => |pe_wrapped[U:1]",
    "one array's wrap is lost": "axis each_wrap_alone engine:"
    " {array_wrapped, => {array_wrapped[0],",
    "the 256th job goes wrong": "core soak job_timer: done <= finishing; => begin : count"
    " reg [7:0] n; n <= rst ? 0 : n + done; done <= finishing && !(&n); end",
    "an ignored start clears the flag": "core ignored_strobes job_timer:"
    " <= overflow; => <= overflow && !start;",
    "the top bit of rho z is not compared": "core deciding_bits octagon:"
    " [BITS-2:FRAC] => [BITS-3:FRAC]",
    "a start with done keeps the flag": "core back_to_back job_timer: <= 2'b00;"
    " => <= {1'b0, done && overflow};",
    "a wrap of z beats a reset": "core each_wrap_alone pe: w_wrapped || z_valid && z_wrapped);"
    " => w_wrapped) || z_valid && z_wrapped;",
    "a fetch hides a queued frame": "axis races phases_out: written + 1'b1"
    " => written + !(advance && available && last_read)",
    "the 32nd bad frame clears its flag": "axis sticky_flags shell: overflow}; => overflow};"
    " begin : count reg [4:0] n; n <= rst ? 0 : n + bad_s; if (&n) flags[2] <= 0; end",
    "an abandoned job's phases arrive": "core resets antenna: finishing && !rst => finishing",
    "a frame changes its channel midway": "chain open_frames symbol_frames:"
    " if (frame_begins) bank => if (beat && position == 0) bank",
    "an open frame's bank is overwritten": "chain open_frames symbol_frames:"
    " in_frame || padding => padding",
    "a vector from before a reset comes out": "chain resets chain:"
    " <= PIPELINE[$clog2(PIPELINE+1)-1:0] => <= PIPELINE - 1",
    "a second reset does not restart the flush": "chain reset_pairs chain: if (rst) flushing"
    " => if (rst && flushed !== 1'b0) flushing",
    "a reset soon after another leaves a job running": "mrtq reset_pairs mrtq: if (rst) begin"
    " => begin : count reg [3:0] ago; ago <= {ago, rst}; end if (rst && !(count.ago == 8)) begin",
    "an arrival hides a launch": "chain arrivals vectors_in: enters != leaves => enters || leaves",
    "H with no header is used": "chain missing_headers channel_frames:"
    " kept && tlast && should_end => kept && tlast",
    "settings reach a bank in use": "chain channel_changes chain:"
    " channel_ended <= h_whole; => channel_ended <= h_whole || channel_ended === 1'b1;",
    "a saturation of Im(r) alone is lost": "chain each_saturation_alone saturate_flagged:"
    " || |im_top && !(&im_top) =>",
    "7 |z| is a bit too narrow": "chain adders_at_bounds decide:"
    " {magnitude, 3'b000} - {3'b000, magnitude} =>"
    " {1'b0, {magnitude[BITS-3:0], 3'b000} - {2'b00, magnitude}}",
    "s / |s| is a bit too narrow": "axis adders_at_bounds symbols_in:"
    " {{3{unit_re[28]}}, unit_re} => {{4{unit_re[27]}}, unit_re[27:0]}",
    "a term of H^H s is a bit too narrow": "mrtq adders_at_bounds mrtq_pe:"
    " {re_re[BITS-1], re_re} + {im_im[BITS-1], im_im}"
    " => $signed(re_re + im_im)",
    "a wrong number's top bit is not seen": "chain lost_channels channel_frames:"
    " tdata[15:0] != next_number => tdata[14:0] != next_number[14:0]",
    "a third H overwrites a waiting one": "axis ordered_blocks channel_frames:"
    " whole || waiting || => whole ||",
    "an H from before a restart counts": "chain order_races channel_frames:"
    " if (restart) counts <= 1'b0; =>",
    "a header survives a reset": "chain ordered_resets channel_frames:"
    " if (rst || beat && tlast) header_left"
    " => if (rst && in_header !== 1'b1 || beat && tlast) header_left",
    "padding is not zero": "chain frames chain: s_padding ? 32'd0 : =>",
    "an abandoned sum's phases arrive": "mrtq resets mrtq: finish && !rst => finish",
}


@pytest.mark.parametrize("fault", FAULTS)
def test_it_is_caught_at_the_ports(cli, tmp_path, fault):
    place, _, edit = FAULTS[fault].partition(":")
    top, case, module = place.split()
    rtl = edited_rtl(tmp_path, f"c3po_{module}.v", *(text.strip() for text in edit.split("=>")))
    size = ["-B8", "-U4", *["--stages=2", "--simulator=icarus"] * (top == "chain")]
    done = cli("sim", *size, "--top", top, "--only", case, "--rtl-dir", rtl, "--ports-only")
    assert done.status == 1 and ": expected " in done.out.splitlines()[-1], done.out + done.err


@pytest.mark.parametrize(
    ("old", "new"),
    [("newest_bank - 1'b1", "newest_bank + 1'b1"), ("newest_bank + 1'b1", "~newest_bank")],
)
def test_a_step_round_four_banks_is_caught_though_two_banks_hide_it(cli, tmp_path, old, new):
    """The sign-off's small configurations all have two banks."""
    words = ["sim", "-B4", "-U2", "--passes=4", "--simulator=icarus", "--only=ordered_blocks"]
    done = cli(*words, "--rtl-dir", edited_rtl(tmp_path, "c3po_channel_frames.v", old, new))
    assert done.status == 1 and ": expected " in done.out.splitlines()[-1], done.out + done.err
