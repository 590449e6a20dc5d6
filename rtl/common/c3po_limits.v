// Stops elaboration for parameters that the design cannot be built with. Verilog-2005 has no
// $error, so each refusal instantiates a module that does not exist and whose name is the message.
`default_nettype none

module c3po_limits #(
    parameter integer B = 32,
    parameter integer U = 16,
    parameter integer STREAMING = 0,
    parameter integer PHASE_BITS = 3,
    parameter integer TAU_SHIFT = 6,
    parameter integer RHO = 10,
    parameter integer X_BITS = 14,
    parameter integer X_FRAC = 8,
    parameter integer TAU_X_BITS = 14,
    parameter integer TAU_X_FRAC = 13,
    parameter integer H_BITS = 11,
    parameter integer H_FRAC = 8,
    parameter integer MAC_W_BITS = 18,
    parameter integer MAC_W_FRAC = 15,
    parameter integer TREE_BITS = 21,
    parameter integer TREE_FRAC = 15,
    parameter integer W_BITS = 18,
    parameter integer W_FRAC = 12,
    parameter integer MAC_Z_BITS = 18,
    parameter integer MAC_Z_FRAC = 11,
    parameter integer PROJ_BITS = 14,
    parameter integer PROJ_FRAC = 7
) ();
  localparam integer W_DROP = H_FRAC + TAU_X_FRAC - MAC_W_FRAC;
  localparam integer Z_DROP = H_FRAC + W_FRAC - MAC_Z_FRAC;

  function legal(input integer bits, input integer frac);
    legal = bits >= 4 && bits <= 24 && frac >= 0 && frac <= 24;
  endfunction

  generate
    if (U < 2 || U > 32) begin : g_users
      c3po_error_U_must_be_from_2_to_32 refuse ();
    end else if (B < U || B > 1024 || B % U != 0) begin : g_antennas
      c3po_error_B_must_be_a_multiple_of_U_up_to_1024 refuse ();
    end
    if (PHASE_BITS != 2 && PHASE_BITS != 3) begin : g_phases
      c3po_error_PHASE_BITS_must_be_2_or_3 refuse ();
    end
    if (STREAMING != 0 && H_BITS > 16) begin : g_stream
      c3po_error_H_BITS_must_fit_the_16_bits_of_the_stream refuse ();
    end
    if (TAU_SHIFT < 0 || TAU_SHIFT > 16) begin : g_tau
      c3po_error_TAU_SHIFT_must_be_from_0_to_16 refuse ();
    end
    if (RHO < 8 || RHO > 31) begin : g_rho
      c3po_error_RHO_is_in_eighths_and_must_be_from_8_to_31 refuse ();
    end
    if (!(legal(
            X_BITS, X_FRAC
        ) && legal(
            TAU_X_BITS, TAU_X_FRAC
        ) && legal(
            H_BITS, H_FRAC
        ) && legal(
            MAC_W_BITS, MAC_W_FRAC
        ) && legal(
            TREE_BITS, TREE_FRAC
        ) && legal(
            W_BITS, W_FRAC
        ) && legal(
            MAC_Z_BITS, MAC_Z_FRAC
        ) && legal(
            PROJ_BITS, PROJ_FRAC
        ))) begin : g_formats
      c3po_error_formats_need_4_to_24_BITS_and_0_to_24_FRAC refuse ();
    end
    if (PROJ_FRAC < 3 || PROJ_FRAC > PROJ_BITS - 2) begin : g_projection
      c3po_error_PROJ_FRAC_must_be_from_3_to_PROJ_BITS_minus_2 refuse ();
    end
    if (W_DROP < 0 || W_DROP > 24 || Z_DROP < 0 || Z_DROP > 24) begin : g_products
      c3po_error_a_MAC_must_drop_0_to_24_FRAC_of_its_products refuse ();
    end
  endgenerate
endmodule

`default_nettype wire
