# Sources a Vivado script with stand-ins that print each call, and refuse what Vivado would not
# take. The options are those of AMD's Tcl reference (UG835) that the scripts may use, each with
# the number of values that it takes.
#   tclsh vivado_stand_ins.tcl SCRIPT [ARGUMENT...]
set syntax {
  create_project        {2 {-force 0 -part 1}}
  add_files             {1 {-fileset 1}}
  set_property          {{0 3} {-name 1 -value 1 -objects 1}}
  get_filesets          {1 {}}
  launch_simulation     {0 {}}
  close_sim             {0 {}}
  read_verilog          {1 {}}
  read_xdc              {1 {-mode 1}}
  create_clock          {1 {-name 1 -period 1}}
  get_ports             {1 {}}
  synth_design          {0 {-mode 1 -top 1 -part 1}}
  opt_design            {0 {}}
  place_design          {0 {}}
  phys_opt_design       {0 {}}
  route_design          {0 {}}
  report_utilization    {0 {-hierarchical 0 -file 1}}
  report_timing_summary {0 {-file 1}}
  write_checkpoint      {1 {-force 0}}
  get_timing_paths      {0 {-setup 0 -max_paths 1}}
  get_property          {2 {}}
}
set sources {}
set memories {}

proc stand_in {name args} {
  lassign [dict get $::syntax $name] counts options
  set plain {}
  for {set i 0} {$i < [llength $args]} {incr i} {
    set word [lindex $args $i]
    if {[string index $word 0] eq "-"} {incr i [dict get $options $word]} else {lappend plain $word}
  }
  if {[llength $plain] ni $counts} {error "$name got [llength $plain] plain arguments"}
  puts "CALL $name [join $args]"

  switch $name {
    create_project {set ::run [file join [lindex $plain 1] [lindex $plain 0].sim sim_1 behav xsim]}
    add_files - read_verilog - read_xdc {
      foreach file [lindex $plain 0] {
        close [open $file]
        switch [file extension $file] {
          .v {lappend ::sources $file}
          .mem {lappend ::memories $file}
          .xdc {source $file}
        }
      }
    }
    launch_simulation {
      # Icarus stands in for xsim, and like it sees only the files that were added.
      file delete -force $::run
      file mkdir $::run
      file copy {*}$::memories $::run
      cd $::run
      exec iverilog -s c3po_tb -o bench {*}$::sources
      catch {exec vvp -n bench > simulate.log}
    }
    get_property {return $::env(SLACK)}
  }
  return [lindex $plain 0]
}

foreach name [dict keys $syntax] {interp alias {} $name {} stand_in $name}
set argv [lassign $argv script]
source $script
