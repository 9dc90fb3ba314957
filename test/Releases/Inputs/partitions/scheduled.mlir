#map = affine_map<(d0) -> (d0 floordiv 4, d0 mod 4)>
module {
  takt.target "two-kinds" {
    takt.unit "alu" {latency = 0 : i64, ops = ["arith.addi"]}
    takt.memory "bram" {ports = 2 : i64, read = 1 : i64, write = 1 : i64}
    takt.memory "uram" {ports = 2 : i64, read = 3 : i64, read_only = 1 : i64, write = 1 : i64, write_only = 1 : i64}
  }
  func.func @parts(%arg0: memref<32xi32> {takt.partition = ["cyclic 2"]}, %arg1: memref<2xi32> {takt.partition = ["complete"]}, %arg2: memref<8xi32, #map> {takt.memory = "uram"}) attributes {takt.bound = 0 : i64, takt.cycles = 9 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    affine.for %arg3 = 0 to 8 {
      %0 = affine.load %arg0[%arg3 * 2] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<32xi32>
      %1 = affine.load %arg0[%arg3] {takt.instance = 0 : i64, takt.ports = array<i64: 1>, takt.start = 0 : i64} : memref<32xi32>
      %2 = affine.load %arg0[%arg3 * 2 + 1] {takt.instance = 1 : i64, takt.start = 0 : i64} : memref<32xi32>
      %3 = affine.load %arg1[1] {takt.start = 0 : i64} : memref<2xi32>
      %4 = takt.issue "arith.addi"(%0, %1) on "alu" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
      %5 = takt.issue "arith.addi"(%2, %3) on "alu" {takt.instance = 1 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
      %6 = takt.issue "arith.addi"(%4, %5) on "alu" {takt.instance = 2 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
      affine.store %6, %arg2[%arg3] {takt.instance = 1 : i64, takt.start = 1 : i64} : memref<8xi32, #map>
    } {takt.bound = 2 : i64, takt.cycles = 9 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 2 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    return
  }
}

