// Lattice ECP5 LFE5U-85F of speed grade 8 at 10 ns, with one of each unit and logarithmic numbers.
// Written by `utils/benchmark.sh characterize`, which routes each unit behind block RAMs and multiplexers. A comment
// gives the period reached at each latency that was tried. An area is LUTs + flip-flops / 2 + 200 for each block.
takt.target "ecp5-hsla" attributes {
    clock_period = 10.0, clock_uncertainty = 0.5, control_cycles = 1, mux_delay = 2.17, numbers = "lns32",
    register_area = 0.5,
    capacity = {luts = 83640, flip_flops = 83640, dsps = 156, block_rams = 208, block_ram_bits = 18432}} {
  // On f32: 667 LUT, 522 FF, 3 DSP, 8 RAM; 11.02 ns at 6, 8.11 ns at 7, 7.20 ns at 8.
  takt.unit "fadd" {ops = ["arith.addf", "arith.subf"], types = [f32], latency = 7, delay = 0.12,
    output_delay = 0.40, count = 1, area = 3128}
  // On f32: 167 LUT, 71 FF; 12.46 ns at 1, 9.22 ns at 2.
  takt.unit "fmul" {ops = ["arith.mulf"], types = [f32], latency = 2, delay = 2.39, output_delay = 0.40, count = 1,
    area = 202.5}
  // On f32: 167 LUT, 71 FF; 9.22 ns at 2. Fewer cycles may do.
  takt.unit "fdiv" {ops = ["arith.divf"], types = [f32], latency = 2, delay = 2.92, output_delay = 0.40, count = 1,
    area = 202.5}
  // On f32: 173 LUT, 96 FF; 10.55 ns at 1, 8.30 ns at 2.
  takt.unit "fsqrt" {ops = ["math.sqrt", "math.rsqrt"], types = [f32], latency = 2, delay = 1.74,
    output_delay = 0.40, count = 1, area = 221}
  // On f32: 186 LUT, 70 FF; 9.49 ns at 2. Fewer cycles may do.
  takt.unit "fcmp" {ops = ["arith.cmpf", "math.isnan", "math.isinf", "math.isfinite", "math.isnormal"],
    types = [f32], latency = 2, delay = 3.47, output_delay = 0.40, count = 1, area = 221}
  // Estimated: it has not been routed.
  takt.unit "fminmax" {ops = ["arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf", "math.clampf"],
    types = [f32], latency = 3, delay = 2.97, count = 1, area = 1181.5}
  // Estimated: it has not been routed.
  takt.unit "fma" {ops = ["math.fma"], types = [f32], latency = 9, delay = 2.97, count = 1, area = 3817}
  // Estimated: it has not been routed.
  takt.unit "fexp" {ops = ["math.exp", "math.exp2"], types = [f32], latency = 7, delay = 2.97, count = 1,
    area = 2370}
  // Estimated: it has not been routed.
  takt.unit "flog" {ops = ["math.log", "math.log2", "math.log10"], types = [f32], latency = 7, delay = 2.97,
    count = 1, area = 2370}
  // On f64: 1321 LUT, 667 FF; 7.33 ns at 7. Fewer cycles may do.
  takt.unit "dadd" {ops = ["arith.addf", "arith.subf"], latency = 7, delay = 0.12, output_delay = 0.40, count = 1,
    area = 1654.5}
  // On f64: 1209 LUT, 1208 FF, 9 DSP; 8.26 ns at 7. Fewer cycles may do.
  takt.unit "dmul" {ops = ["arith.mulf"], latency = 7, delay = 1.55, output_delay = 0.40, count = 1, area = 3613}
  // Estimated: it has not been routed.
  takt.unit "ddiv" {ops = ["arith.divf"], latency = 32, feed = 32, delay = 2.97, count = 1, area = 2800}
  // Estimated: it has not been routed.
  takt.unit "dsqrt" {ops = ["math.sqrt"], latency = 58, feed = 58, delay = 2.97, count = 1, area = 1593}
  // Estimated: it has not been routed.
  takt.unit "dcmp" {ops = ["arith.cmpf", "math.isnan", "math.isinf", "math.isfinite", "math.isnormal",
    "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf", "math.clampf"], latency = 3, delay = 2.97,
    count = 1, area = 2137}
  // Estimated: it has not been routed.
  takt.unit "dround" {ops = ["math.floor", "math.ceil", "math.trunc", "math.round", "math.roundeven"], latency = 5,
    delay = 2.97, count = 1, area = 1315}
  // Estimated: it has not been routed.
  takt.unit "dfma" {ops = ["math.fma"], latency = 8, delay = 2.97, count = 1, area = 7118}
  // Estimated: it has not been routed.
  takt.unit "drsqrt" {ops = ["math.rsqrt"], latency = 88, feed = 88, delay = 2.97, count = 1, area = 3071.5}
  // Estimated: it has not been routed.
  takt.unit "itof" {ops = ["arith.sitofp", "arith.uitofp"], latency = 7, delay = 2.97, count = 1, area = 2609.5}
  // Estimated: it has not been routed.
  takt.unit "ftoi" {ops = ["arith.fptosi", "arith.fptoui"], latency = 7, delay = 2.97, count = 1, area = 2327.5}
  // Estimated: it has not been routed.
  takt.unit "ftof" {ops = ["arith.extf", "arith.truncf"], latency = 6, delay = 2.97, count = 1, area = 3198}
  // On i32: 32 LUT.
  takt.unit "logic" {ops = ["arith.andi", "arith.ori", "arith.xori"], latency = 0, delay = 0.88, area = 32}
  // On i32: 32 LUT.
  takt.unit "select" {ops = ["arith.select"], latency = 0, delay = 0.89, area = 32}
  // On i32: 32 LUT. Delays: 1.62 ns at 8 bits, 2.10 ns at 32 bits, 2.89 ns at 64 bits.
  takt.unit "add" {ops = ["arith.addi", "arith.subi", "arith.addui_extended"], latency = 0, delay = 1.44,
    delay_per_bit = 0.023, area = 32}
  // On i32: 32 LUT. Delays: 2.64 ns at 8 bits, 3.27 ns at 32 bits, 3.88 ns at 64 bits.
  takt.unit "icmp" {ops = ["arith.cmpi"], latency = 0, delay = 2.57, delay_per_bit = 0.022, area = 32}
  // On i32: 270 LUT. Delays: 4.30 ns at 8 bits, 5.53 ns at 32 bits, 6.36 ns at 64 bits.
  takt.unit "minmax" {ops = ["arith.minsi", "arith.minui", "arith.maxsi", "arith.maxui", "math.absi"], latency = 0,
    delay = 4.38, delay_per_bit = 0.036, area = 270}
  // On i32: 389 LUT. Delays: 2.75 ns at 8 bits, 5.86 ns at 32 bits.
  takt.unit "shift" {ops = ["arith.shli", "arith.shrsi", "arith.shrui"], latency = 0, delay = 1.71,
    delay_per_bit = 0.130, area = 389}
  // On i32: 41 LUT, 96 FF, 3 DSP; 14.12 ns at 1, 7.85 ns at 2, 6.93 ns at 3.
  takt.unit "imul" {ops = ["arith.muli"], types = [i1, i8, i16, i32], latency = 2, delay = 0.26,
    output_delay = 0.40, count = 1, area = 689}
  // On i64: 177 LUT, 552 FF, 10 DSP; 7.11 ns at 4. Fewer cycles may do.
  takt.unit "imul64" {ops = ["arith.muli"], latency = 4, delay = 0.12, output_delay = 0.40, count = 1, area = 2453}
  // On i32: 759 LUT, 380 FF; 7.79 ns at 22. Fewer cycles may do.
  takt.unit "idiv" {ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi",
    "arith.ceildivui", "arith.floordivsi"], types = [i1, i8, i16, i32], latency = 22, feed = 22, delay = 0.65,
    output_delay = 0.40, count = 1, area = 949}
  // Estimated: it has not been routed.
  takt.unit "idiv64" {ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi",
    "arith.ceildivui", "arith.floordivsi"], latency = 67, feed = 67, delay = 2.97, count = 1, area = 3194.5}
  // Estimated: it has not been routed.
  takt.unit "imulx" {ops = ["arith.mulsi_extended", "arith.mului_extended"], latency = 4, delay = 2.97, count = 1,
    area = 5626.5}
  // Estimated: it has not been routed.
  takt.unit "count" {ops = ["math.ctlz", "math.cttz", "math.ctpop"], latency = 3, delay = 2.97, count = 1,
    area = 1826}

  // Wires, and one inverter that joins the next LUT.
  takt.unit "wire" {
    ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci", "arith.negf", "math.absf", "math.copysign"],
    latency = 0, area = 0}
  // Assumed. These have no logic, but only a model: use approximate-math=true, or give this unit a module of yours.
  takt.unit "function" {ops = ["arith.remf", "math.*"], latency = 40, count = 1, area = 0}

  // The delays are medians over all routes, with the wires. `spare` is a choice: 32 of the 208 blocks.
  takt.memory "bram" {
    ports = 2, read = 1, write = 1, input_delay = 2.00, output_delay = 4.35,
    spare = 65536, area = 200}
  takt.resource "bus"
}
