// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s --arg=1=24 --arg=2=24 | FileCheck %s --check-prefix=FAST
// These rows overlap, and the last nest is empty.
// RUN: takt-sim %t --check --against=%s --arg=1=24 --arg=2=5
// RUN: takt-sim %t --check --against=%s --arg=1=-3 --arg=2=-7

// Each element adds the one to its left, so the rows must take turns.
// CHECK: memref.reinterpret_cast
// CHECK: affine.if
// REMARK: split flat subscripts into rows and columns; a test of the sizes keeps the written form
// REMARK: exchanged loops
// FAST: @prefixes: {{1?[0-9][0-9][0-9]}} cycles
func.func @prefixes(%a: memref<?xf32>, %n: i32, %pitch: i32) {
  %c0 = arith.constant 0 : i32
  %c1 = arith.constant 1 : i32
  scf.for %i = %c0 to %n step %c1 : i32 {
    scf.for %j = %c1 to %n step %c1 : i32 {
      %row = arith.muli %i, %pitch : i32
      %here = arith.addi %row, %j : i32
      %left = arith.subi %here, %c1 : i32
      %p = arith.index_cast %here : i32 to index
      %q = arith.index_cast %left : i32 to index
      %x = memref.load %a[%p] : memref<?xf32>
      %y = memref.load %a[%q] : memref<?xf32>
      %s = arith.addf %x, %y : f32
      memref.store %s, %a[%p] : memref<?xf32>
    }
  }
  return
}
