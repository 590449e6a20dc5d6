// Stops elaboration for a size or a format that no design can be built with. Verilog-2005 has no
// $error, so a refusal, here or in any other module, instantiates a module that does not exist and
// whose name is the message. Put $unsigned around each parameter in FORMATS: Verilator 5.006 takes
// a bare one for an unsized number.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_limits #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer COUNT = 1,  // of the formats
    parameter [COUNT*64-1:0] FORMATS = {32'd8, 32'd4}  // {bits, fraction bits} of each
) ();
  genvar n;
  generate
    if (U < 2 || U > 32) begin : g_users
      c3po_error_U_must_be_from_2_to_32 refuse ();
    end else if (B < U || B > 1024 || B % U != 0) begin : g_antennas
      c3po_error_B_must_be_a_multiple_of_U_up_to_1024 refuse ();
    end
    for (n = 0; n < COUNT; n = n + 1) begin : g_format
      localparam [31:0] BITS = FORMATS[64*n+32+:32], FRAC = FORMATS[64*n+:32];
      if (BITS < 4 || BITS > 24 || FRAC > 24) begin : g_lengths
        c3po_error_formats_need_4_to_24_BITS_and_0_to_24_FRAC refuse ();
      end
    end
  endgenerate
endmodule

`default_nettype wire
