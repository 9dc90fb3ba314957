module {
  takt.target "three" {
    takt.resource "port"
    takt.region "a" {area = 2.500000e+00 : f64, load = 50 : i64, uses = ["port"]}
    takt.region "b" {load = 50 : i64, uses = ["port"]}
    takt.region "c" {load = 60 : i64, uses = ["port"]}
    takt.unit "add" {area = 1 : i64, latency = 4 : i64, ops = ["arith.addf"], region = ["a", "b"]}
    takt.unit "mul" {latency = 3 : i64, ops = ["arith.mulf"], region = "b"}
    takt.unit "neg" {latency = 1 : i64, ops = ["arith.negf"], region = "c"}
    takt.unit "div" {latency = 9 : i64, load_from = {mul = 20 : i64}, ops = ["arith.divf"], region = "b"}
    takt.unit "abs" {latency = 1 : i64, ops = ["math.absf"], region = "c"}
    takt.processor "cpu" {latency = 7 : i64}
  }
  func.func @regions(%arg0: f32) -> f32 attributes {takt.bound = 73 : i64, takt.cycles = 152 : i64, takt.length = 73 : i64, takt.loaded = {a = "add", b = "mul", c = "neg"}, takt.status = "optimal"} {
    %0 = takt.issue "arith.mulf"(%arg0, %arg0) on "mul" {takt.instance = 0 : i64, takt.start = 0 : i64} : (f32, f32) -> f32
    %1 = takt.issue "arith.negf"(%0) on "neg" {takt.instance = 0 : i64, takt.start = 3 : i64} : (f32) -> f32
    takt.reconfigure "div" {takt.prefetch, takt.region = "b", takt.replaces = "mul", takt.start = 3 : i64}
    takt.reconfigure "abs" {takt.prefetch, takt.region = "c", takt.start = 4 : i64}
    %2 = affine.for %arg1 = 0 to 18 iter_args(%arg2 = %1) -> (f32) {
      %7 = takt.issue "arith.addf"(%arg2, %arg0) on "add" {takt.instance = 0 : i64, takt.start = 0 : i64} : (f32, f32) -> f32
      affine.yield %7 : f32
    } {takt.awaits = ["b", "c"], takt.bound = 4 : i64, takt.cycles = 72 : i64, takt.ii = 4 : i64, takt.ii_bound = 4 : i64, takt.length = 4 : i64, takt.start = 4 : i64, takt.status = "optimal"}
    %3 = takt.issue "arith.divf"(%2, %arg0) on "div" {takt.instance = 0 : i64, takt.start = 4 : i64} : (f32, f32) -> f32
    %4 = takt.issue "math.absf"(%2) on "abs" {takt.instance = 0 : i64, takt.start = 4 : i64} : (f32) -> f32
    takt.reconfigure "mul" {takt.region = "b", takt.start = 13 : i64}
    %5 = takt.issue "arith.mulf"(%3, %4) on "mul" {takt.instance = 0 : i64, takt.start = 63 : i64} : (f32, f32) -> f32
    %6 = takt.issue "arith.addf"(%5, %arg0) on "cpu" {takt.instance = 0 : i64, takt.software, takt.start = 66 : i64} : (f32, f32) -> f32
    return %6 : f32
  }
}

