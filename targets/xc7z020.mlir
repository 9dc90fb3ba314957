// Zynq-7020 at 100 MHz, with one of each floating-point core.
// A cycle takes 10 ns, of which Vitis HLS leaves 7.3 for logic. An area is
// LUTs + flip-flops / 2 + 200 for each DSP block; these weights and all counts
// are assumed. docs/targets.md names the sources L, S and V.
// The capacity is the data sheet's.
takt.target "xc7z020" attributes {
    clock_period = 10.0, clock_uncertainty = 2.7, lut_inputs = 6, register_area = 0.5,
    capacity = {luts = 53200, flip_flops = 106400, dsps = 220, block_rams = 280, block_ram_bits = 18432}} {
  // L and S. 2 DSP, 205 FF, 390 LUT; and 3 DSP, 143 FF, 322 LUT.
  takt.unit "fadd" {
    ops = ["arith.addf", "arith.subf"], types = [f32],
    latency = 5, delay = 7.25, count = 1, area = 892.5}
  takt.unit "fmul" {ops = ["arith.mulf"], types = [f32], latency = 4, delay = 5.7, count = 1, area = 993.5}
  // S. The area is L's for a core of 12 cycles: 564 FF, 991 LUT.
  takt.unit "fdiv" {ops = ["arith.divf"], types = [f32], latency = 16, delay = 6.07, count = 1, area = 1273}
  // Assumed.
  takt.unit "fsqrt" {ops = ["math.sqrt"], types = [f32], latency = 16, delay = 6.07, count = 1, area = 800}
  // S. The area is L's: 66 FF, 239 LUT. Assumed for all but the comparison.
  takt.unit "fcmp" {
    ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf"],
    types = [f32], latency = 2, delay = 6.4, count = 1, area = 272}
  // S: 7 DSP, and 7.68 ns, which is cut to the period. 1,000 of the area is assumed.
  takt.unit "fexp" {ops = ["math.exp"], types = [f32], latency = 9, delay = 7.3, count = 1, area = 2400}

  // Latencies V; delays assumed. The areas are L's for cores of 6 cycles:
  // 3 DSP, 509 FF, 1,165 LUT; and 11 DSP, 508 FF, 967 LUT.
  takt.unit "dadd" {
    ops = ["arith.addf", "arith.subf"], types = [f64], latency = 7, delay = 7.0, count = 1, area = 2019.5}
  takt.unit "dmul" {ops = ["arith.mulf"], types = [f64], latency = 7, delay = 7.0, count = 1, area = 3421}
  // Latencies V; delays and areas assumed.
  takt.unit "ddiv" {ops = ["arith.divf"], types = [f64], latency = 59, delay = 7.0, count = 1, area = 5000}
  takt.unit "dsqrt" {ops = ["math.sqrt"], types = [f64], latency = 57, delay = 7.0, count = 1, area = 3000}
  takt.unit "dcmp" {
    ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf"],
    types = [f64], latency = 2, delay = 7.0, count = 1, area = 550}

  // L, for the sum, the comparison and the logic of i32. Other widths and the
  // other operations of these units are assumed to take the same.
  takt.unit "alu" {
    ops = ["arith.addi", "arith.subi", "arith.shli", "arith.shrsi", "arith.shrui", "arith.minsi",
           "arith.minui", "arith.maxsi", "arith.maxui", "math.absi"],
    latency = 0, delay = 2.55, area = 39}
  takt.unit "icmp" {ops = ["arith.cmpi"], latency = 0, delay = 2.43, area = 18}
  takt.unit "logic" {
    ops = ["arith.andi", "arith.ori", "arith.xori", "arith.select", "arith.negf", "math.absf",
           "math.copysign"],
    latency = 0, delay = 1.26, area = 39}
  // Latency V; 3 DSP by L; delay assumed.
  takt.unit "imul" {ops = ["arith.muli"], latency = 2, delay = 7.0, count = 1, area = 600}
  // L, for i32: 394 FF, 238 LUT.
  takt.unit "idiv" {
    ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi",
           "arith.ceildivui", "arith.floordivsi"],
    latency = 36, feed = 32, delay = 4.13, count = 1, area = 435}

  // Assumed, all three. The last takes whatever is left.
  takt.unit "wire" {ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci"], latency = 0, area = 0}
  takt.unit "convert" {
    ops = ["arith.extf", "arith.truncf", "arith.sitofp", "arith.uitofp", "arith.fptosi", "arith.fptoui"],
    latency = 6, delay = 7.0, count = 1, area = 700}
  takt.unit "function" {ops = ["arith.*", "math.*"], latency = 40, delay = 7.0, count = 1, area = 5000}

  // Read and write L; ports, `spare` and the area of a block RAM assumed.
  takt.memory "bram" {ports = 2, read = 1, write = 1, spare = 65536, area = 200}
  takt.resource "bus"
}
