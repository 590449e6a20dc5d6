// Reads one file of a vector set into `word`, from the working folder or from vectors/ below it.
// The file is checked against its own first line before $readmemh sees it, because simulators
// differ in what they make of missing, short or X data. `problem` stays zero if all is well.
`default_nettype none

module c3po_vector_file #(
    parameter NAME = "h.mem",
    parameter integer BITS = 22,
    parameter integer DEPTH = 1024,
    parameter [31:0] CONFIG = 0
) ();
  localparam integer END_OF_FILE = -1;
  localparam integer NEWLINE = 10, RETURN = 13, SLASH = 47;

  reg [BITS-1:0] word[0:DEPTH-1];
  integer words;
  reg [31:0] set_id;
  reg [8*80-1:0] problem;

  reg [31:0] config_id, checksum;
  reg below, comment, digits, foreign;
  integer file, fields, version, c, found, low, high;

  initial begin
    {problem, words, set_id} = 0;
    file = $fopen(NAME, "r");
    below = file == 0;
    if (below) file = $fopen({"vectors/", NAME}, "r");
    if (file == 0) $sformat(problem, "%0s is missing", NAME);
    else begin
      fields = $fscanf(
          file,
          "// c3po %d config %h set %h words %d adler32 %h",
          version,
          config_id,
          set_id,
          words,
          checksum
      );
      c = $fgetc(file);
      if (c == RETURN) c = $fgetc(file);
      foreign = c != NEWLINE;
      {comment, digits, found, high} = 0;
      low = 1;
      for (c = $fgetc(file); c != END_OF_FILE; c = $fgetc(file)) begin
        if (c != RETURN) begin
          low  = (low + c) % 65521;
          high = (high + low) % 65521;
          if (c == NEWLINE) begin
            if (digits) found = found + 1;
            {comment, digits} = 0;
          end else if (comment || c == SLASH) comment = 1;
          else if (c[7:0] >= "0" && c[7:0] <= "9" || c[7:0] >= "a" && c[7:0] <= "f") digits = 1;
          else foreign = 1;
        end
      end
      $fclose(file);
      if (fields !== 5 || version !== 1 && version !== 2)
        $sformat(problem, "%0s is not from a c3po vector set of version 1 or 2", NAME);
      else if (config_id !== CONFIG) $sformat(problem, "%0s is for another configuration", NAME);
      else if (foreign)
        $sformat(problem, "%0s holds X or other data that is not hexadecimal", NAME);
      else if (found !== words) $sformat(problem, "%0s has %0d words, not %0d", NAME, found, words);
      else if (checksum !== {high[15:0], low[15:0]})
        $sformat(problem, "%0s does not match its checksum", NAME);
      else if (words > DEPTH)
        $sformat(problem, "%0s needs the parameter DEPTH raised to %0d", NAME, words);
      else if (words > 0 && below) $readmemh({"vectors/", NAME}, word, 0, words - 1);
      else if (words > 0) $readmemh(NAME, word, 0, words - 1);
    end
  end
endmodule

`default_nettype wire
