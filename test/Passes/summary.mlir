// RUN: split-file --leading-lines %s %t
// DEFINE: %{summary} = takt-opt --takt-hls="target=virtex2-fp32 summary=true report=%t/page.html" -o %t/scheduled

// RUN: %{summary} %t/rows.mlir 2>&1 | FileCheck %s --check-prefix=ROWS
// RUN: takt-sim %t/scheduled | FileCheck %s --check-prefix=SIMULATED
// RUN: FileCheck %s --check-prefix=PAGE < %t/page.html
// RUN: takt-opt %t/scheduled --takt-schedule=summary -o /dev/null 2>&1 | FileCheck %s --check-prefix=SIMULATED
// RUN: takt-opt %t/rows.mlir --takt-hls="report=%t/page.html" -o /dev/null 2>&1 | count 0
// RUN: %{summary} %t/sizes.mlir 2>&1 | FileCheck %s --check-prefix=SIZES
// RUN: %{summary} %t/huge.mlir 2>&1 | FileCheck %s --check-prefix=HUGE
// RUN: %{summary} %t/calls.mlir 2>&1 | FileCheck %s --check-prefix=CALLS
// RUN: %{summary} %t/overlaps.mlir 2>&1 | FileCheck %s --check-prefix=OVERLAPS
// RUN: %{summary} %t/stream.mlir 2>&1 | FileCheck %s --check-prefix=STREAM
// RUN: takt-opt %t/rows.mlir --takt-hls="target=virtex2-reconfig summary" -o /dev/null 2>&1 \
// RUN:   | FileCheck %s --check-prefix=REGION

//--- rows.mlir
// Row i sums i products at II 13 and depth 21: 13 * 780 + 8 * 39 cycles, and one for the empty row.
// ROWS:      @rows: 10,453 cycles, 209 us at a clock period of 20 ns
// ROWS-NEXT: the busiest unit, 'mul', needs at least 780 cycles for these operations; the schedule takes 13.40 times that
// ROWS-NEXT: registers: {{[0-9,]+}} bits (values [[#]], control [[#]], units {{[1-9][0-9,]*}})
// ROWS:      unit or memory instances busy cycles busy
// ROWS-NEXT: mul 1 780 7.5%
// ROWS-NEXT: arg1.port 2 1,560 7.5%
// ROWS-NEXT: add 1 780 7.5%
// ROWS-NEXT: arg0.port 2 780 3.7%
// ROWS:      loop trip count II depth cycles share
// ROWS-NEXT: affine.for at line [[#@LINE+12]] 40 10,453 100.0%
// ROWS-NEXT: affine.for at line [[#@LINE+12]] 0..39 13 21 10,452 100.0%
// SIMULATED: @rows: 10{{,?}}453 cycles
// PAGE: <h2>@rows<small>10,453 cycles, 209 us
// PAGE: registers: {{[0-9,]+}} bits
// PAGE: <a href="#s2">affine.for at line [[#@LINE+8]]</a></td><td>0..39</td><td>13</td><td>21</td><td>10,452
// PAGE: <h2 id="s2">rows.for2<small>II 13, depth 21; optimal for this block as it stands
// PAGE: the recurrence {{.*}}arith.addf at line [[#@LINE+10]]
// REGION: the busiest unit, '{{mul|add}}', needs at least 780 cycles
// REGION: loading {{.*}} {{99.[0-9]|100.0}}%

func.func @rows(%a: memref<40x40xf32>, %y: memref<40xf32>) {
  affine.for %i = 0 to 40 {
    affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
      %v = affine.load %a[%i, %j] : memref<40x40xf32>
      %p = arith.mulf %v, %v : f32
      %s = affine.load %y[%i] : memref<40xf32>
      %t = arith.addf %s, %p : f32
      affine.store %t, %y[%i] : memref<40xf32>
    }
  }
  return
}

//--- sizes.mlir
// SIZES:      @sizes: ~109 cycles, ~2.18 us
// SIZES-NEXT: figures with ~ assume that branches on data take each side equally often, and that each integer known only at run time is 100
// SIZES:      mul 1 ~100
// SIZES:      scf.for at line {{[0-9]+}} ? 1 10 ~109 100.0%
func.func @sizes(%a: memref<?xf32>, %b: memref<?xf32>, %n: index, %keep: i1) {
  %zero = arith.constant 0 : index
  %one = arith.constant 1 : index
  scf.for %i = %zero to %n step %one {
    %v = memref.load %a[%i] : memref<?xf32>
    %p = arith.mulf %v, %v : f32
    scf.if %keep {
      memref.store %p, %b[%i] : memref<?xf32>
    }
  }
  return
}

//--- huge.mlir
// A sixth of 10^15 products, which nobody can count one by one.
// HUGE: @huge: ~{{16[678]}},000,000,000,000 cycles
// HUGE: mul 1 ~{{16[678]}},000,000,000,000
// HUGE: affine.for at line {{[0-9]+}} 0..99,999 ~
func.func @huge(%x: f32) {
  affine.for %i = 0 to 100000 {
    affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
      affine.for %k = 0 to affine_map<(j) -> (j)>(%j) {
        %p = arith.mulf %x, %x : f32
      }
    }
  }
  return
}

//--- calls.mlir
// CALLS: @fill: 10 cycles
// CALLS-NEXT: the busiest memory, 'arg0.port', needs at least 5 cycles
// The branch is taken in 3 of 8 iterations, and the others take a cycle each. The callee uses our memory.
// CALLS: @caller: 35 cycles
// CALLS: arg1.port 2 30 42.9%
// CALLS: affine.if at line {{[0-9]+}} 30 85.7%
// CALLS-NEXT: func.call at line {{[0-9]+}} 30 85.7% calls @fill
func.func private @fill(%a: memref<10xf32>, %x: f32) {
  affine.for %i = 0 to 10 {
    affine.store %x, %a[%i] : memref<10xf32>
  }
  return
}
func.func @caller(%x: f32, %a: memref<10xf32>) {
  affine.for %i = 0 to 8 {
    affine.if affine_set<(i) : (i mod 3 == 0)>(%i) {
      func.call @fill(%a, %x) : (memref<10xf32>, f32) -> ()
    }
  }
  return
}

//--- overlaps.mlir
// OVERLAPS:      @overlaps: 107 cycles
// OVERLAPS:      affine.for at line {{[0-9]+}} 10 1 8 107 100.0% flattened into one pipeline
// OVERLAPS-NEXT: affine.for at line {{[0-9]+}} 10 1 8 in that pipeline
// OVERLAPS-NEXT: affine.for at line {{[0-9]+}} 20 1 11 30 28.0% runs beside the loop before
func.func @overlaps(%x: f32) {
  affine.for %i = 0 to 10 {
    affine.for %j = 0 to 10 {
      %p = arith.mulf %x, %x : f32
    }
  } {takt.flatten = true}
  affine.for %i = 0 to 20 {
    %s = arith.addf %x, %x : f32
  } {takt.overlap = true}
  return
}

//--- stream.mlir
// STREAM: @stream: a stream with a latency of 8 cycles and a period of 4 cycles, 80 ns
// STREAM: mul 1 1 25.0%
func.func @stream(%x: f32) -> f32 attributes {takt.period = 4} {
  %y = arith.mulf %x, %x : f32
  return %y : f32
}
