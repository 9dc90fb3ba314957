// The summary gives an empty iteration or call its cycle, also where there is no `takt.cycles` to read.

// RUN: takt-opt %s --takt-hls="summary=true" -o %t 2>&1 | FileCheck %s
// RUN: takt-sim %t --function=rows | FileCheck %s --check-prefix=SIM

// The middle loop has three empty rows and four additions of 4 cycles. The outer loop has one empty row.
// CHECK: @rows: 20 cycles
// CHECK: affine.for at line {{[0-9]+}} 0..3 19
// SIM: @rows: 20 cycles
func.func @rows(%x: f32) {
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
      affine.for %k = 0 to affine_map<(j) -> (j)>(%j) {
        %sum = arith.addf %x, %x : f32
      } {takt.pipeline = false}
    }
  }
  return
}

func.func private @declared()
func.func private @nothing() {
  return
}

// CHECK: @calls: ~200 cycles
// CHECK-NEXT: calls to declarations take one cycle
func.func @calls(%n: index) {
  affine.for %i = 0 to %n {
    func.call @nothing() : () -> ()
    func.call @declared() : () -> ()
  }
  return
}

// CHECK: @rounds: ~16 cycles
func.func @rounds(%again: i1) {
  scf.while : () -> () {
    scf.condition(%again)
  } do {
    scf.yield
  } attributes {takt.pipeline = false}
  return
}
