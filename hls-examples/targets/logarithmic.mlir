// A device whose f32 values are logarithms, used by ../rls-update.mlir. Sums,
// products, quotients and roots have the timing of virtex2-hsla; that of the
// other units is assumed.
takt.target "logarithmic" attributes {clock_period = 20.0, numbers = "lns32"} {
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], types = [f32], latency = 9, count = 1}
  takt.unit "mul" {ops = ["arith.mulf"], types = [f32], latency = 2}
  takt.unit "div" {ops = ["arith.divf"], types = [f32], latency = 2}
  takt.unit "sqrt" {ops = ["math.sqrt", "math.rsqrt"], types = [f32], latency = 2}
  takt.unit "sign" {ops = ["arith.negf", "math.absf", "math.copysign"], types = [f32], latency = 0, delay = 1.5}
  takt.unit "compare" {
    ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf"],
    types = [f32], latency = 1}
  takt.unit "convert" {
    ops = ["arith.sitofp", "arith.uitofp", "arith.fptosi", "arith.fptoui", "arith.extf", "arith.truncf",
           "math.exp", "math.exp2", "math.log", "math.log2", "math.log10"],
    latency = 8, count = 1}
  takt.unit "select" {ops = ["arith.select"], latency = 0, delay = 1.5}
  takt.unit "alu" {ops = ["arith.addi", "arith.subi", "arith.cmpi"], latency = 0, delay = 4.5}
  takt.memory "bram" {ports = 2, read = 1, write = 1}
}
