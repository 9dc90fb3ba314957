// RUN: takt-opt %s --takt-hls="target=virtex2-hsla explain" --verify-diagnostics -o /dev/null
// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig explain report=%t.html dump-graphs=%t.graphs" -o /dev/null 2>&1 \
// RUN:   | FileCheck %s --check-prefix=REGION
// RUN: FileCheck %s < %t.html
// RUN: dot -Tsvg %t.graphs/loop.for1.dot | FileCheck %s --check-prefix=SVG
// REGION: remark: reconfiguring takes 74624 of 74643 cycles, in 2 loads
// CHECK: <h2 id="s0">block<small>13 cycles of its own; optimal for this block as it stands</small>
// CHECK: class="feed critical"
// CHECK-NEXT: starts at
// CHECK-NEXT: explain.mlir:
// CHECK: <h2 id="s2">loop.for1<small>II 74643
// CHECK: class="feed load"
// CHECK: Modulo table
// SVG: at distance 1

func.func @block(%x: f32, %y: f32) {
  // expected-remark @+2 {{the critical path 'a' takes 9 of 11 cycles}}
  // expected-remark @+1 {{'add' is busy for 27% of the time; one more instance would lower the makespan from 11 to 10}}
  %0 = arith.addf %x, %y {takt.id = "a"} : f32
  %1 = arith.subf %x, %y : f32
  %2 = arith.subf %y, %x : f32
  return
}

func.func @loop(%x: f32) {
  %0 = affine.for %i = 0 to 8 iter_args(%y = %x) -> f32 {
    // expected-remark @+1 {{the recurrence 'product' -> 'sum' -> 'product' needs an interval of 11}}
    %product = arith.mulf %y, %x {takt.id = "product"} : f32
    // expected-remark @+1 {{the critical path 'product' -> 'sum' takes 11 of 11 cycles}}
    %sum = arith.addf %product, %x {takt.id = "sum"} : f32
    affine.yield %sum : f32
  }
  return
}
