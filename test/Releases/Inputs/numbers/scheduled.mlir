module {
  takt.target "logs" attributes {numbers = "lns32"} {
    takt.unit "add" {count = 1 : i64, latency = 9 : i64, ops = ["arith.addf", "arith.subf"]}
    takt.unit "mul" {latency = 2 : i64, ops = ["arith.mulf"]}
  }
  func.func @kernel(%arg0: f32, %arg1: f32) -> (f32, f32, f32) attributes {takt.bound = 10 : i64, takt.cycles = 10 : i64, takt.length = 10 : i64, takt.status = "optimal"} {
    %cst = arith.constant 1.000000e-01 : f32
    %0 = takt.issue "arith.addf"(%arg0, %arg1) on "add" {takt.instance = 0 : i64, takt.start = 0 : i64} : (f32, f32) -> f32
    %1 = takt.issue "arith.subf"(%arg0, %arg1) on "add" {takt.instance = 0 : i64, takt.start = 1 : i64} : (f32, f32) -> f32
    %2 = takt.issue "arith.mulf"(%arg0, %cst) on "mul" {takt.instance = 0 : i64, takt.start = 8 : i64} : (f32, f32) -> f32
    return %0, %1, %2 : f32, f32, f32
  }
}

