
  // For the tops whose channels have settings
  localparam [6:0] CONTROL = 7'h0c, PASS = 7'h40;

  c3po_vector_file #("settings.mem", 32, DEPTH, CONFIG) settings ();

  function ends_channel(input integer n);
    ends_channel = n == set.jobs.words - 1 || set.jobs.word[n+1][8];
  endfunction

  task write_settings(input integer number);
    integer p;
    begin
      write_register(CONTROL, settings.word[number*(PASSES+1)]);
      for (p = 0; p < PASSES; p = p + 1)
      write_register(PASS + {p[4:0], 2'b00}, settings.word[number*(PASSES+1)+1+p]);
    end
  endtask
