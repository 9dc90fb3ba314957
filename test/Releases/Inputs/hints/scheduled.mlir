module {
  takt.target "small" attributes {clock_period = 1.000000e+01 : f64, clock_uncertainty = 2.000000e+00 : f64} {
    takt.unit "icmp" {delay = 2.000000e+00 : f64, latency = 0 : i64, ops = ["arith.cmpi"]}
    takt.memory "ram" {ports = 1 : i64, read = 1 : i64, write = 1 : i64}
  }
  func.func @clear(%arg0: memref<?xi32>, %arg1: index, %arg2: index {takt.typical = 7 : i64}) attributes {takt.bound = 1 : i64, takt.length = 1 : i64, takt.status = "optimal"} {
    %c0_i32 = arith.constant 0 : i32
    %0 = takt.issue "arith.cmpi"(%arg1, %arg2) on "icmp" {takt.instance = 0 : i64, takt.start = 0 : i64} : (index, index) -> i1 with {predicate = 5 : i64}
    cf.assert %0, "too few" {takt.start = 0 : i64}
    affine.for %arg3 = 0 to %arg1 {
      affine.store %c0_i32, %arg0[%arg3] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<?xi32>
    } {takt.bound = 1 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 1 : i64, takt.start = 1 : i64, takt.status = "optimal", takt.trip_count = 30 : i64}
    affine.for %arg3 = 0 to %arg2 {
      affine.store %c0_i32, %arg0[%arg3] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<?xi32>
    } {takt.bound = 1 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 1 : i64, takt.start = 1 : i64, takt.status = "optimal"}
    return
  }
}

