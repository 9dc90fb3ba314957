module attributes {takt.reassociated} {
  takt.target "adder" {
    takt.unit "add" {count = 1 : i64, latency = 4 : i64, ops = ["arith.addf"]}
    takt.memory "ram" {ports = 2 : i64, read = 1 : i64, write = 1 : i64}
  }
  func.func @sum(%arg0: memref<64xf32>) -> f32 attributes {takt.bound = 9 : i64, takt.cycles = 77 : i64, takt.length = 9 : i64, takt.status = "optimal"} {
    %cst = arith.constant 0.000000e+00 : f32
    %cst_0 = arith.constant -0.000000e+00 : f32
    %0:4 = affine.for %arg1 = 0 to 64 iter_args(%arg2 = %cst, %arg3 = %cst_0, %arg4 = %cst_0, %arg5 = %cst_0) -> (f32, f32, f32, f32) {
      %4 = affine.load %arg0[%arg1] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<64xf32>
      %5 = takt.issue "arith.addf"(%arg2, %4) on "add" {takt.instance = 0 : i64, takt.start = 1 : i64} : (f32, f32) -> f32 with {fastmath = #arith.fastmath<reassoc>}
      affine.yield %arg3, %arg4, %arg5, %5 : f32, f32, f32, f32
    } {takt.bound = 5 : i64, takt.cycles = 68 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 5 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    %1 = takt.issue "arith.addf"(%0#0, %0#1) on "add" {takt.instance = 0 : i64, takt.start = 0 : i64} : (f32, f32) -> f32 with {fastmath = #arith.fastmath<reassoc>}
    %2 = takt.issue "arith.addf"(%0#2, %0#3) on "add" {takt.instance = 0 : i64, takt.start = 1 : i64} : (f32, f32) -> f32 with {fastmath = #arith.fastmath<reassoc>}
    %3 = takt.issue "arith.addf"(%1, %2) on "add" {takt.instance = 0 : i64, takt.start = 5 : i64} : (f32, f32) -> f32 with {fastmath = #arith.fastmath<reassoc>}
    return %3 : f32
  }
}

