// Lattice ECP5 LFE5U-85F of speed grade 8 at 10 ns, with one of each unit and logarithmic numbers.
// Written by `utils/benchmark.sh characterize`, which routes each unit behind block RAMs and multiplexers. A comment
// gives the period reached at each latency that was tried. An area is LUTs + flip-flops / 2 + 200 for each block.
takt.target "ecp5-hsla" attributes {
    clock_period = 10.0, clock_uncertainty = 0.5, control_cycles = 1, mux_delay = 2.17, numbers = "lns32",
    lut_inputs = 4, register_area = 0.5,
    capacity = {luts = 83640, flip_flops = 83640, dsps = 156, block_rams = 208, block_ram_bits = 18432}} {
  // On f32: 667 LUT, 522 FF, 3 DSP, 8 RAM; 11.02 ns at 6, 8.11 ns at 7, 7.20 ns at 8.
  takt.unit "fadd" {ops = ["arith.addf", "arith.subf"], types = [f32], latency = 7, delay = 0.12,
    output_delay = 0.40, count = 1, area = 3128}
  // On f32: 167 LUT, 71 FF; 12.46 ns at 1, 9.22 ns at 2.
  takt.unit "fmul" {ops = ["arith.mulf"], types = [f32], latency = 2, delay = 2.39, output_delay = 0.40, count = 1,
    area = 202.5}
  // On f32: 167 LUT, 71 FF; 12.64 ns at 1, 9.22 ns at 2.
  takt.unit "fdiv" {ops = ["arith.divf"], types = [f32], latency = 2, delay = 2.92, output_delay = 0.40, count = 1,
    area = 202.5}
  // On f32: 173 LUT, 96 FF; 10.55 ns at 1, 8.30 ns at 2.
  takt.unit "fsqrt" {ops = ["math.sqrt", "math.rsqrt"], types = [f32], latency = 2, delay = 1.74,
    output_delay = 0.40, count = 1, area = 221}
  // On f32: 186 LUT, 70 FF; 12.45 ns at 1, 9.49 ns at 2.
  takt.unit "fcmp" {ops = ["arith.cmpf", "math.isnan", "math.isinf", "math.isfinite", "math.isnormal"],
    types = [f32], latency = 2, delay = 3.47, output_delay = 0.40, count = 1, area = 221}
  // On f32: 871 LUT, 233 FF; 10.45 ns at 2, 6.95 ns at 3.
  takt.unit "fminmax" {ops = ["arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf", "math.clampf"],
    types = [f32], latency = 3, delay = 0.12, output_delay = 0.40, count = 1, area = 987.5}
  // On f32: 945 LUT, 681 FF, 3 DSP, 8 RAM; 10.65 ns at 8, 9.38 ns at 9.
  takt.unit "fma" {ops = ["math.fma"], types = [f32], latency = 9, delay = 3.05, output_delay = 0.40, count = 1,
    area = 3485.5}
  // On f32: 1390 LUT, 422 FF, 3 DSP, 2 RAM; 10.14 ns at 5, 10.99 ns at 6, 8.11 ns at 7.
  takt.unit "fexp" {ops = ["math.exp", "math.exp2"], types = [f32], latency = 7, delay = 0.12, output_delay = 0.40,
    count = 1, area = 2601}
  // On f32: 1050 LUT, 364 FF, 3 DSP, 2 RAM; 9.58 ns at 5, 9.21 ns at 6, 7.35 ns at 7.
  takt.unit "flog" {ops = ["math.log", "math.log2", "math.log10"], types = [f32], latency = 6, delay = 3.16,
    output_delay = 0.40, count = 1, area = 2232}
  // On f64: 1388 LUT, 591 FF; 10.71 ns at 5, 7.26 ns at 6, 7.33 ns at 7.
  takt.unit "dadd" {ops = ["arith.addf", "arith.subf"], latency = 6, delay = 0.12, output_delay = 0.40, count = 1,
    area = 1683.5}
  // On f64: 1231 LUT, 1088 FF, 9 DSP; 10.95 ns at 5, 8.75 ns at 6, 8.26 ns at 7.
  takt.unit "dmul" {ops = ["arith.mulf"], latency = 6, delay = 0.12, output_delay = 0.40, count = 1, area = 3575}
  // On f64: 1698 LUT, 647 FF; 9.69 ns at 32, 9.29 ns at 33.
  takt.unit "ddiv" {ops = ["arith.divf"], latency = 33, feed = 33, delay = 0.12, output_delay = 0.40, count = 1,
    area = 2021.5}
  // On f64: 832 LUT, 520 FF; 13.23 ns at 29, 11.44 ns at 30, 9.15 ns at 31.
  takt.unit "dsqrt" {ops = ["math.sqrt"], latency = 31, feed = 31, delay = 0.12, output_delay = 0.40, count = 1,
    area = 1092}
  // On f64: 846 LUT, 458 FF; 11.40 ns at 2, 7.47 ns at 3.
  takt.unit "dcmp" {ops = ["arith.cmpf", "math.isnan", "math.isinf", "math.isfinite", "math.isnormal",
    "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf", "math.clampf"], latency = 3, delay = 0.12,
    output_delay = 0.40, count = 1, area = 1075}
  // On f64: 391 LUT, 386 FF; 10.81 ns at 3, 9.01 ns at 4.
  takt.unit "dround" {ops = ["math.floor", "math.ceil", "math.trunc", "math.round", "math.roundeven"], latency = 4,
    delay = 2.04, output_delay = 0.40, count = 1, area = 584}
  // On f64: 3368 LUT, 1995 FF, 9 DSP; 10.49 ns at 7, 9.24 ns at 8.
  takt.unit "dfma" {ops = ["math.fma"], latency = 8, delay = 1.36, output_delay = 0.40, count = 1, area = 6165.5}
  // On f64: 2054 LUT, 931 FF; 11.87 ns at 60, 11.27 ns at 61, 9.32 ns at 62.
  takt.unit "drsqrt" {ops = ["math.rsqrt"], latency = 62, feed = 62, delay = 0.12, output_delay = 0.40, count = 1,
    area = 2519.5}
  // On i64 to f32: 1009 LUT, 469 FF, 3 DSP, 2 RAM; 13.54 ns at 5, 9.56 ns at 6, 8.06 ns at 7.
  takt.unit "itof" {ops = ["arith.sitofp", "arith.uitofp"], latency = 7, delay = 0.12, output_delay = 0.40,
    count = 1, area = 2243.5}
  // On f32 to i64: 872 LUT, 354 FF, 3 DSP, 2 RAM; 11.29 ns at 4, 10.72 ns at 5, 8.83 ns at 6, 6.53 ns at 7.
  takt.unit "ftoi" {ops = ["arith.fptosi", "arith.fptoui"], latency = 6, delay = 2.87, output_delay = 0.40,
    count = 1, area = 2049}
  // On f32 to f64: 461 LUT, 518 FF, 6 DSP, 4 RAM; 10.39 ns at 4, 9.19 ns at 5, 7.05 ns at 6.
  takt.unit "ftof" {ops = ["arith.extf", "arith.truncf"], latency = 5, delay = 2.84, output_delay = 0.40, count = 1,
    area = 2720}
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
  // On i32: 389 LUT. Delays: 2.75 ns at 8 bits, 5.86 ns at 32 bits, 8.05 ns at 64 bits.
  takt.unit "shift" {ops = ["arith.shli", "arith.shrsi", "arith.shrui"], latency = 0, delay = 2.88,
    delay_per_bit = 0.093, area = 389}
  // On i32: 41 LUT, 96 FF, 3 DSP; 14.12 ns at 1, 7.85 ns at 2, 6.93 ns at 3.
  takt.unit "imul" {ops = ["arith.muli"], types = [i1, i8, i16, i32], latency = 2, delay = 0.26,
    output_delay = 0.40, count = 1, area = 689}
  // On i64: 213 LUT, 386 FF, 10 DSP; 13.68 ns at 2, 8.12 ns at 3, 7.11 ns at 4.
  takt.unit "imul64" {ops = ["arith.muli"], latency = 3, delay = 0.12, output_delay = 0.40, count = 1, area = 2406}
  // On i32: 829 LUT, 298 FF; 10.55 ns at 18, 7.96 ns at 19, 7.55 ns at 20, 7.79 ns at 22.
  takt.unit "idiv" {ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi",
    "arith.ceildivui", "arith.floordivsi"], types = [i1, i8, i16, i32], latency = 19, feed = 19, delay = 0.12,
    output_delay = 0.40, count = 1, area = 978}
  // On i64: 1440 LUT, 715 FF; 10.11 ns at 35, 10.00 ns at 38, 9.87 ns at 40, 9.66 ns at 42, 9.66 ns at 43, 9.66 ns
  // at 44, 9.66 ns at 60, 9.66 ns at 64, 9.66 ns at 66, 8.39 ns at 67, 6.71 ns at 68, 7.09 ns at 76.
  takt.unit "idiv64" {ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi",
    "arith.ceildivui", "arith.floordivsi"], latency = 67, feed = 67, delay = 0.12, output_delay = 0.40, count = 1,
    area = 1797.5}
  // On i64: 791 LUT, 1304 FF, 16 DSP; 11.42 ns at 4, 8.10 ns at 5.
  takt.unit "imulx" {ops = ["arith.mulsi_extended", "arith.mului_extended"], latency = 5, delay = 0.12,
    output_delay = 0.40, count = 1, area = 4643}
  // On i64: 733 LUT, 151 FF; 12.56 ns at 2, 6.78 ns at 3.
  takt.unit "count" {ops = ["math.ctlz", "math.cttz", "math.ctpop"], latency = 3, delay = 0.12, output_delay = 0.40,
    count = 1, area = 808.5}

  // Wires, and one inverter that joins the next LUT.
  takt.unit "wire" {
    ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci", "arith.negf", "math.absf", "math.copysign"],
    latency = 0, area = 0}
  // Assumed. These have no logic, but only a model: use approximate-math=true, or give this unit a module of yours.
  takt.unit "function" {ops = ["arith.remf", "math.*"], latency = 40, count = 1, area = 0}

  // The delays are medians over all routes, with the wires. `spare` is a choice: 32 of the 208 blocks.
  takt.memory "bram" {
    ports = 2, read = 1, write = 1, input_delay = 1.95, output_delay = 4.45,
    spare = 65536, area = 200}
  takt.resource "bus"
}
