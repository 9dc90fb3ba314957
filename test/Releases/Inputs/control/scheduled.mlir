module {
  takt.target "control" {
    takt.unit "alu" {latency = 0 : i64, ops = ["arith.addi", "arith.cmpi", "arith.andi"]}
    takt.unit "core" {calls = ["f"], count = 1 : i64, latency = 6 : i64}
    takt.unit "in" {calls = ["pop"], count = 1 : i64, latency = 2 : i64}
    takt.unit "out" {calls = ["push"], count = 1 : i64, latency = 3 : i64}
    takt.memory "ram" {ports = 2 : i64, read = 1 : i64, write = 1 : i64}
  }
  func.func private @f(i32) -> i32
  func.func private @pop() -> i32
  func.func private @push(i32)
  func.func @control(%arg0: memref<8xi32>) attributes {takt.bound = 0 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %c8 = arith.constant 8 : index
    %0 = scf.while (%arg1 = %c0) : (index) -> index {
      %1 = takt.issue "arith.cmpi"(%arg1, %c8) on "alu" {takt.instance = 0 : i64, takt.start = 0 : i64} : (index, index) -> i1 with {predicate = 2 : i64}
      scf.condition(%1) %arg1 : index
    } do {
    ^bb0(%arg1: index):
      %1 = takt.issue "func.call"() on "in" ordered {takt.instance = 0 : i64, takt.start = 0 : i64} : () -> i32 with {callee = @pop}
      %2 = takt.issue "func.call"(%1) on "core" guarded {takt.instance = 0 : i64, takt.start = 2 : i64} : (i32) -> i32 with {callee = @f}
      takt.issue "func.call"(%2) on "out" ordered {takt.instance = 0 : i64, takt.start = 8 : i64} : (i32) -> () with {callee = @push}
      memref.store %2, %arg0[%arg1] {takt.instance = 0 : i64, takt.start = 8 : i64} : memref<8xi32>
      %3 = takt.issue "arith.addi"(%arg1, %c1) on "alu" {takt.instance = 1 : i64, takt.start = 0 : i64} : (index, index) -> index
      scf.yield %3 : index
    } attributes {takt.bound = 11 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 11 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    affine.for %arg1 = 0 to 8 {
      scf.index_switch %arg1 {takt.start = 0 : i64} 
      case 3 {
        scf.yield
      }
      default {
        %1 = scf.execute_region -> i32 {
          %2 = affine.load %arg0[%arg1] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<8xi32>
          scf.yield %2 : i32
        } {takt.start = 1 : i64}
        takt.issue "func.call"(%1) on "out" ordered {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32) -> () with {callee = @push}
      }
    } {takt.bound = 4 : i64, takt.cycles = 18 : i64, takt.ii = 2 : i64, takt.ii_bound = 2 : i64, takt.length = 4 : i64, takt.min_ii = 2 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    return
  }
}

