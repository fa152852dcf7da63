// A stand-in for your design and its test bench: two SM16703P pixels, sent twice.
`timescale 1ns / 1ns
module strip;
  parameter T0H = 300;
  parameter FIRST = 24'hff8000;

  reg led = 0;
  integer i;

  task send(input [23:0] colour);
    for (i = 23; i >= 0; i = i - 1) begin
      led = 1;
      #(colour[i] ? 900 : T0H) led = 0;
      #(colour[i] ? 300 : 900);
    end
  endtask

  initial begin
    $dumpfile("waves/strip.vcd");
    $dumpvars(0, led);
    repeat (2) begin
      #100000 send(FIRST);
      send(24'h000010);
    end
    #100000 $finish;
  end
endmodule
