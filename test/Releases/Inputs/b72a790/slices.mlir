module {
  takt.target "xc7z020" attributes {clock_period = 7.300000e+00 : f64, register_area = 5.000000e-01 : f64} {
    takt.unit "fadd" {area = 8.925000e+02 : f64, count = 1 : i64, delay = 7.250000e+00 : f64, latency = 5 : i64, ops = ["arith.addf", "arith.subf"], types = [f32]}
    takt.unit "fmul" {area = 9.935000e+02 : f64, count = 1 : i64, delay = 5.700000e+00 : f64, latency = 4 : i64, ops = ["arith.mulf"], types = [f32]}
    takt.unit "fdiv" {area = 1273 : i64, count = 1 : i64, delay = 6.070000e+00 : f64, latency = 16 : i64, ops = ["arith.divf"], types = [f32]}
    takt.unit "fsqrt" {area = 800 : i64, count = 1 : i64, delay = 6.070000e+00 : f64, latency = 16 : i64, ops = ["math.sqrt"], types = [f32]}
    takt.unit "fcmp" {area = 272 : i64, count = 1 : i64, delay = 6.400000e+00 : f64, latency = 2 : i64, ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf"], types = [f32]}
    takt.unit "fexp" {area = 2400 : i64, count = 1 : i64, delay = 7.300000e+00 : f64, latency = 9 : i64, ops = ["math.exp"], types = [f32]}
    takt.unit "dadd" {area = 2.019500e+03 : f64, count = 1 : i64, delay = 7.000000e+00 : f64, latency = 7 : i64, ops = ["arith.addf", "arith.subf"], types = [f64]}
    takt.unit "dmul" {area = 3421 : i64, count = 1 : i64, delay = 7.000000e+00 : f64, latency = 7 : i64, ops = ["arith.mulf"], types = [f64]}
    takt.unit "ddiv" {area = 5000 : i64, count = 1 : i64, delay = 7.000000e+00 : f64, latency = 59 : i64, ops = ["arith.divf"], types = [f64]}
    takt.unit "dsqrt" {area = 3000 : i64, count = 1 : i64, delay = 7.000000e+00 : f64, latency = 57 : i64, ops = ["math.sqrt"], types = [f64]}
    takt.unit "dcmp" {area = 550 : i64, count = 1 : i64, delay = 7.000000e+00 : f64, latency = 2 : i64, ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf"], types = [f64]}
    takt.unit "alu" {area = 39 : i64, delay = 2.550000e+00 : f64, latency = 0 : i64, ops = ["arith.addi", "arith.subi", "arith.shli", "arith.shrsi", "arith.shrui", "arith.minsi", "arith.minui", "arith.maxsi", "arith.maxui", "math.absi"]}
    takt.unit "icmp" {area = 18 : i64, delay = 2.430000e+00 : f64, latency = 0 : i64, ops = ["arith.cmpi"]}
    takt.unit "logic" {area = 39 : i64, delay = 1.260000e+00 : f64, latency = 0 : i64, ops = ["arith.andi", "arith.ori", "arith.xori", "arith.select", "arith.negf", "math.absf", "math.copysign"]}
    takt.unit "imul" {area = 600 : i64, count = 1 : i64, delay = 7.000000e+00 : f64, latency = 2 : i64, ops = ["arith.muli"]}
    takt.unit "idiv" {area = 435 : i64, count = 1 : i64, delay = 4.130000e+00 : f64, feed = 32 : i64, latency = 36 : i64, ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.ceildivsi", "arith.ceildivui", "arith.floordivsi"]}
    takt.unit "wire" {area = 0 : i64, latency = 0 : i64, ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci"]}
    takt.unit "convert" {area = 700 : i64, count = 1 : i64, delay = 7.000000e+00 : f64, latency = 6 : i64, ops = ["arith.extf", "arith.truncf", "arith.sitofp", "arith.uitofp", "arith.fptosi", "arith.fptoui"]}
    takt.unit "function" {area = 5000 : i64, count = 1 : i64, delay = 7.000000e+00 : f64, latency = 40 : i64, ops = ["arith.*", "math.*"]}
    takt.memory "bram" {area = 200 : i64, ports = 2 : i64, read = 1 : i64, spare = 65536 : i64, write = 1 : i64}
    takt.resource "bus"
  }
  func.func @k(%arg0: memref<4x12xi32> {takt.partition = ["cyclic 2", "cyclic 2"]}, %arg1: i32) attributes {takt.bound = 0 : i64, takt.cycles = 4 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    affine.for %arg2 = 0 to 4 {
      affine.store %arg1, %arg0[%arg2, %arg2 * 3] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<4x12xi32>
    } {takt.bound = 1 : i64, takt.cycles = 4 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 1 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    return
  }
}

