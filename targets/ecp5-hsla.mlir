// Lattice ECP5 LFE5U-85F of speed grade 8 at 10 ns, with one of each unit and logarithmic numbers.
// Written by `utils/benchmark.sh characterize`, which routes each unit behind block RAMs and multiplexers. A comment
// gives the period reached at each latency that was tried. An area is LUTs + flip-flops / 2 + 200 for each block.
takt.target "ecp5-hsla" attributes {
    clock_period = 10.0, clock_uncertainty = 0.5, control_cycles = 1, mux_delay = 2.19, numbers = "lns32",
    register_area = 0.5,
    capacity = {luts = 83640, flip_flops = 83640, dsps = 156, block_rams = 208, block_ram_bits = 18432}} {
  // On f32: 717 LUT, 610 FF, 3 DSP, 8 RAM; 7.20 ns at 8. Fewer cycles may do.
  takt.unit "fadd" {ops = ["arith.addf", "arith.subf"], types = [f32], latency = 8, delay = 0.17,
    output_delay = 0.40, count = 1, area = 3222}
  // On f32: 167 LUT, 71 FF; 9.22 ns at 2. Fewer cycles may do.
  takt.unit "fmul" {ops = ["arith.mulf"], types = [f32], latency = 2, delay = 2.39, output_delay = 0.40, count = 1,
    area = 202.5}
  // On f32: 167 LUT, 71 FF; 9.22 ns at 2. Fewer cycles may do.
  takt.unit "fdiv" {ops = ["arith.divf"], types = [f32], latency = 2, delay = 2.92, output_delay = 0.40, count = 1,
    area = 202.5}
  // Estimated: no route met the period; 10.55 ns at 1.
  takt.unit "fsqrt" {ops = ["math.sqrt", "math.rsqrt"], types = [f32], latency = 2, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "fcmp" {ops = ["arith.cmpf", "math.isnan", "math.isinf", "math.isfinite", "math.isnormal"],
    types = [f32], latency = 3, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "fminmax" {ops = ["arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf", "math.clampf"],
    types = [f32], latency = 4, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "fma" {ops = ["math.fma"], types = [f32], latency = 12, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "fexp" {ops = ["math.exp", "math.exp2"], types = [f32], latency = 12, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "flog" {ops = ["math.log", "math.log2", "math.log10"], types = [f32], latency = 12, delay = 2.96,
    count = 1}
  // Estimated: it has not been routed.
  takt.unit "dadd" {ops = ["arith.addf", "arith.subf"], latency = 9, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "dmul" {ops = ["arith.mulf"], latency = 9, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "ddiv" {ops = ["arith.divf"], latency = 45, feed = 45, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "dsqrt" {ops = ["math.sqrt"], latency = 45, feed = 45, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "dcmp" {ops = ["arith.cmpf", "math.isnan", "math.isinf", "math.isfinite", "math.isnormal",
    "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf", "math.clampf"], latency = 4, delay = 2.96,
    count = 1}
  // Estimated: it has not been routed.
  takt.unit "dround" {ops = ["math.floor", "math.ceil", "math.trunc", "math.round", "math.roundeven"], latency = 5,
    delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "dfma" {ops = ["math.fma"], latency = 17, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "drsqrt" {ops = ["math.rsqrt"], latency = 150, feed = 150, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "itof" {ops = ["arith.sitofp", "arith.uitofp"], latency = 12, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "ftoi" {ops = ["arith.fptosi", "arith.fptoui"], latency = 10, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "ftof" {ops = ["arith.extf", "arith.truncf"], latency = 10, delay = 2.96, count = 1}
  // On i32: 32 LUT.
  takt.unit "logic" {ops = ["arith.andi", "arith.ori", "arith.xori"], latency = 0, delay = 0.88, area = 32}
  // On i32: 32 LUT.
  takt.unit "select" {ops = ["arith.select"], latency = 0, delay = 0.89, area = 32}
  // On i32: 32 LUT. Delays: 1.62 ns at 8 bits, 2.10 ns at 32 bits, 2.89 ns at 64 bits.
  takt.unit "add" {ops = ["arith.addi", "arith.subi", "arith.addui_extended"], latency = 0, delay = 1.44,
    delay_per_bit = 0.023, area = 32}
  // On i32: 32 LUT. Delays: 2.64 ns at 8 bits, 3.27 ns at 32 bits, 3.88 ns at 64 bits.
  takt.unit "icmp" {ops = ["arith.cmpi"], latency = 0, delay = 2.57, delay_per_bit = 0.022, area = 32}
  // On i32: 270 LUT. Delays: 5.53 ns at 32 bits.
  takt.unit "minmax" {ops = ["arith.minsi", "arith.minui", "arith.maxsi", "arith.maxui", "math.absi"], latency = 0,
    delay = 5.53, area = 270}
  // On i32: 389 LUT. Delays: 5.86 ns at 32 bits.
  takt.unit "shift" {ops = ["arith.shli", "arith.shrsi", "arith.shrui"], latency = 0, delay = 5.86, area = 389}
  // On i32: 41 LUT, 96 FF, 3 DSP; 14.12 ns at 1, 7.85 ns at 2, 6.93 ns at 3.
  takt.unit "imul" {ops = ["arith.muli"], types = [i1, i8, i16, i32], latency = 2, delay = 0.26,
    output_delay = 0.40, count = 1, area = 689}
  // Estimated: it has not been routed.
  takt.unit "imul64" {ops = ["arith.muli"], latency = 5, delay = 2.96, count = 1}
  // On i32: 759 LUT, 380 FF; 7.79 ns at 22. Fewer cycles may do.
  takt.unit "idiv" {ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi",
    "arith.ceildivui", "arith.floordivsi"], types = [i1, i8, i16, i32], latency = 22, feed = 22, delay = 0.65,
    output_delay = 0.40, count = 1, area = 949}
  // Estimated: it has not been routed.
  takt.unit "idiv64" {ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi",
    "arith.ceildivui", "arith.floordivsi"], latency = 90, feed = 90, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "imulx" {ops = ["arith.mulsi_extended", "arith.mului_extended"], latency = 8, delay = 2.96, count = 1}
  // Estimated: it has not been routed.
  takt.unit "count" {ops = ["math.ctlz", "math.cttz", "math.ctpop"], latency = 4, delay = 2.96, count = 1}

  // Wires, and one inverter that joins the next LUT.
  takt.unit "wire" {
    ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci", "arith.negf", "math.absf", "math.copysign"],
    latency = 0, area = 0}
  // Assumed. These have no logic, but only a model: use approximate-math=true, or give this unit a module of yours.
  takt.unit "function" {ops = ["arith.remf", "math.*"], latency = 40, count = 1}

  // The delays are medians over all routes, with the wires. `spare` is a choice: 32 of the 208 blocks.
  takt.memory "bram" {
    ports = 2, read = 1, write = 1, input_delay = 2.10, output_delay = 4.35,
    spare = 65536, area = 200}
  takt.resource "bus"
}
