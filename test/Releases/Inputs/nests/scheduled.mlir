#map = affine_map<(d0) -> (d0)>
module {
  takt.target "pair" {
    takt.unit "add" {count = 2 : i64, latency = 4 : i64, ops = ["arith.addf"]}
    takt.memory "ram" {ports = 2 : i64, read = 1 : i64, write = 1 : i64}
  }
  func.func @nests(%arg0: memref<8xf32>, %arg1: memref<8xf32>, %arg2: memref<40xf32>, %arg3: memref<8xf32>, %arg4: f32) attributes {takt.bound = 0 : i64, takt.cycles = 70 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    affine.for %arg5 = 1 to 9 {
      affine.for %arg6 = 0 to #map(%arg5) {
        %0 = affine.load %arg0[%arg6] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<8xf32>
        %1 = takt.issue "arith.addf"(%0, %arg4) on "add" {takt.instance = 0 : i64, takt.start = 1 : i64} : (f32, f32) -> f32
        affine.store %1, %arg0[%arg6] {takt.instance = 1 : i64, takt.start = 5 : i64} : memref<8xf32>
      } {takt.bound = 6 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 6 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    } {takt.bound = 0 : i64, takt.cycles = 56 : i64, takt.flatten = true, takt.gap = 0 : i64, takt.length = 0 : i64, takt.pitch = 6 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    affine.for %arg5 = 0 to 6 {
      %0 = affine.load %arg0[-%arg5 + 5] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<8xf32>
      affine.store %0, %arg1[%arg5] {takt.instance = 0 : i64, takt.start = 1 : i64} : memref<8xf32>
    } {takt.bound = 2 : i64, takt.cycles = 7 : i64, takt.early = 2 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 2 : i64, takt.overlap = true, takt.start = 0 : i64, takt.status = "optimal"}
    affine.for %arg5 = 0 to 4 {
      affine.for %arg6 = 0 to 9 {
        %0 = affine.load %arg2[%arg5 * 7 + %arg6] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<40xf32>
        %1 = takt.issue "arith.addf"(%0, %arg4) on "add" {takt.id = "second", takt.instance = 1 : i64, takt.start = 1 : i64} : (f32, f32) -> f32
        affine.store %1, %arg2[%arg5 * 7 + %arg6] {takt.instance = 1 : i64, takt.start = 5 : i64} : memref<40xf32>
      } {takt.bound = 6 : i64, takt.cycles = 14 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 6 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    } {takt.beside, takt.bound = 0 : i64, takt.cycles = 53 : i64, takt.flatten = true, takt.gap = 4 : i64, takt.length = 0 : i64, takt.overlap = true, takt.pitch = 1 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    affine.for %arg5 = 0 to 8 {
      %0 = affine.load %arg0[%arg5] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<8xf32>
      affine.store %0, %arg3[%arg5] {takt.instance = 0 : i64, takt.start = 1 : i64} : memref<8xf32>
    } {takt.bound = 2 : i64, takt.cycles = 9 : i64, takt.id = "last", takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 2 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    return
  }
}

