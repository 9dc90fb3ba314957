module {
  takt.target "priced" {
    takt.unit "add" {area = 2.500000e+00 : f64, count = 1 : i64, latency = 4 : i64, ops = ["arith.addf"]}
    takt.memory "ram" {area = 1 : i64, ports = 2 : i64, read = 1 : i64, spare = 128 : i64, write = 1 : i64}
  }
  func.func @scatter(%arg0: memref<16xindex>, %arg1: memref<16xf32>, %arg2: f32) attributes {takt.bound = 0 : i64, takt.cycles = 22 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    affine.for %arg3 = 0 to 16 {
      %0 = affine.load %arg0[%arg3] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<16xindex>
      %1 = memref.load %arg1[%0] {takt.instance = 0 : i64, takt.start = 1 : i64} : memref<16xf32>
      %2 = takt.issue "arith.addf"(%1, %arg2) on "add" {takt.instance = 0 : i64, takt.start = 2 : i64} : (f32, f32) -> f32
      memref.store %2, %arg1[%0] {takt.distance = 16 : i64, takt.instance = 1 : i64, takt.start = 6 : i64} : memref<16xf32>
    } {takt.bound = 7 : i64, takt.cycles = 22 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 7 : i64, takt.start = 0 : i64, takt.status = "optimal", takt.unroll = 1 : i64}
    return
  }
}

