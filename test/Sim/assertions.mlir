// RUN: takt-opt %s --takt-hls=target=xc7z020 -o %t
// RUN: FileCheck %s --check-prefix=IR < %t
// RUN: takt-sim %t --check --arg=1=16 | FileCheck %s
// RUN: not takt-sim %t --arg=1=15 2>&1 | FileCheck %s --check-prefix=FAILS
// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true" -o %t.fast
// RUN: takt-sim %t.fast --check --against=%s --arg=1=16
// RUN: not takt-sim %t.fast --arg=1=15 2>&1 | FileCheck %s --check-prefix=FAILS
// RUN: rm -rf %t.rtl && takt-rtl %t -o %t.rtl --cosim --arg=1=16
// RUN: not grep -r "too far" %t.rtl --include=*.sv

// An assertion takes no unit, and holds no iteration back.
// IR: cf.assert
// IR: takt.ii = 1
// CHECK: @fill: 16 cycles
// FAILS: error: in the program's own order: this assertion fails: too far
func.func @fill(%a: memref<16xi32>, %n: index) {
  %one = arith.constant 1 : i32
  %false = arith.constant false
  affine.for %i = 0 to 16 {
    %fits = arith.cmpi slt, %i, %n : index
    cf.assert %fits, "too far"
    // The pipeline runs both sides, but only the one that is taken counts.
    affine.if affine_set<(d0) : (d0 - 16 >= 0)>(%i) {
      cf.assert %false, "never reached"
    }
    affine.store %one, %a[%i] : memref<16xi32>
  }
  return
}
