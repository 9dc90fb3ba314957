// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig explain=true" --verify-diagnostics=only-expected -o /dev/null
// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig summary=true" -o /dev/null 2>&1 | FileCheck %s
// RUN: takt-opt %s --takt-hls="pipeline=false summary=true" -o /dev/null 2>&1 | FileCheck %s --check-prefix=OPTION
// RUN: takt-opt %s --takt-hls="solver=bnb summary=true" -o /dev/null 2>&1 | FileCheck %s --check-prefix=SOLVER
// OPTION: not pipelined: the option 'pipeline' is false
// SOLVER: scf.while at {{.*}} not pipelined: solver 'bnb' runs loops sequentially

func.func private @log(f32)

func.func @reasons(%a: memref<8xf32>, %x: f32, %c: i1) {
  // CHECK: not pipelined: it contains 'affine.for'
  // expected-remark @below {{this loop is not pipelined: it contains 'affine.for'}}
  affine.for %i = 0 to 8 {
    // CHECK: not pipelined: 'takt.pipeline' is false
    // expected-remark @below {{not pipelined: 'takt.pipeline' is false}}
    affine.for %j = 0 to 8 {
      affine.store %x, %a[%j] : memref<8xf32>
    } {takt.pipeline = false}
  }
  // CHECK: not pipelined: it contains 'func.call' of @log
  // expected-remark @below {{of @log, which is neither inlined nor in the 'calls' of a unit}}
  affine.for %i = 0 to 8 {
    func.call @log(%x) : (f32) -> ()
  }
  // CHECK: not pipelined: it is a 'while' loop that reloads a region
  // expected-remark @below {{it is a 'while' loop that reloads a region}}
  %0 = scf.while (%y = %x) : (f32) -> f32 {
    scf.condition(%c) %y : f32
  } do {
  ^bb0(%y: f32):
    %1 = arith.mulf %y, %y : f32
    %2 = arith.addf %1, %y : f32
    scf.yield %2 : f32
  }
  // expected-remark @below {{its second block has a 'takt.release' or a 'takt.deadline'}}
  scf.while : () -> () {
    scf.condition(%c)
  } do {
    affine.store %x, %a[0] {takt.deadline = 1} : memref<8xf32>
    scf.yield
  }
  // CHECK: not pipelined: with the loads of the regions
  // expected-remark @below {{with the loads of the regions, the function is better off without}}
  affine.for %i = 0 to 8 {
    affine.if affine_set<(d) : (d - 7 == 0)>(%i) {
      %1 = arith.mulf %x, %x : f32
      %2 = arith.addf %1, %x : f32
      affine.store %2, %a[%i] : memref<8xf32>
    }
  }
  return
}
