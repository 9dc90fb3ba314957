// A present-day FPGA at 200 MHz, with a unit for every scalar operation.
// Every figure here is assumed. The first unit that matches is taken.
// Areas are in LUTs, with flip-flops at a half, and DSP blocks and block RAMs at 200.
takt.target "generic" attributes {clock_period = 5.0, lut_inputs = 6, register_area = 0.5} {
  takt.unit "wire" {ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci"], latency = 0, area = 0}
  takt.unit "logic" {
    ops = ["arith.andi", "arith.ori", "arith.xori", "arith.select", "arith.negf", "math.absf",
           "math.copysign"],
    latency = 0, delay = 0.6, area = 32}
  takt.unit "alu" {
    ops = ["arith.addi", "arith.subi", "arith.cmpi", "arith.shli", "arith.shrsi", "arith.shrui",
           "arith.minsi", "arith.minui", "arith.maxsi", "arith.maxui", "arith.addui_extended",
           "math.absi", "math.ctlz", "math.cttz", "math.ctpop"],
    latency = 0, delay = 1.6, area = 32}
  takt.unit "imul" {
    ops = ["arith.muli", "arith.mulsi_extended", "arith.mului_extended"],
    latency = 3, count = 4, delay = 1.0, area = 600}
  takt.unit "idiv" {
    ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi",
           "arith.ceildivui", "arith.floordivsi"],
    latency = 34, count = 1, delay = 1.0, area = 1500}

  takt.unit "fadd" {ops = ["arith.addf", "arith.subf"], types = [f16, bf16, f32], latency = 4, count = 2, delay = 1.0, area = 700}
  takt.unit "fmul" {ops = ["arith.mulf"], types = [f16, bf16, f32], latency = 3, count = 2, delay = 1.0, area = 700}
  takt.unit "fdiv" {ops = ["arith.divf"], types = [f16, bf16, f32], latency = 12, count = 1, delay = 1.0, area = 1100}
  takt.unit "fsqrt" {ops = ["math.sqrt"], types = [f16, bf16, f32], latency = 12, count = 1, delay = 1.0, area = 700}

  // Doubles, and every other width.
  takt.unit "dadd" {ops = ["arith.addf", "arith.subf"], latency = 6, count = 2, delay = 1.0, area = 1500}
  takt.unit "dmul" {ops = ["arith.mulf"], latency = 6, count = 2, delay = 1.0, area = 2500}
  takt.unit "ddiv" {ops = ["arith.divf"], latency = 30, count = 1, delay = 1.0, area = 4000}
  takt.unit "dsqrt" {ops = ["math.sqrt"], latency = 30, count = 1, delay = 1.0, area = 2500}

  takt.unit "fma" {ops = ["math.fma"], latency = 8, count = 2, delay = 1.0, area = 1500}
  takt.unit "compare" {
    ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf",
           "math.isnan", "math.isinf", "math.isfinite", "math.isnormal"],
    latency = 1, delay = 1.0, area = 100}
  takt.unit "convert" {
    ops = ["arith.extf", "arith.truncf", "arith.sitofp", "arith.uitofp", "arith.fptosi",
           "arith.fptoui", "math.floor", "math.ceil", "math.round", "math.roundeven", "math.trunc"],
    latency = 3, delay = 1.0, area = 400}
  takt.unit "function" {ops = ["arith.*", "math.*"], latency = 24, count = 2, delay = 1.0, area = 3000}

  takt.memory "bram" {ports = 2, read = 1, write = 1, area = 200}
  takt.resource "bus"
}
