// A program that cannot run to its end is reported where it stops.
//
// RUN: takt-opt %s --takt-hls -o %t
// DEFINE: %{fails} = %exits 1 takt-sim %t --function
// RUN: %{fails} halve --arg=0=0 | FileCheck %s --check-prefix=ZERO
// RUN: %{fails} resize --shape=0=3 | FileCheck %s --check-prefix=SHAPE
// RUN: %{fails} borrow | FileCheck %s --check-prefix=BODY

// ZERO: error: {{.*}}this divides by zero, or overflows in a division
func.func @halve(%x: i32) -> i32 {
  %y = arith.divsi %x, %x : i32
  return %y : i32
}

// SHAPE: error: {{.*}}this does not fit the shape of its memref
func.func @resize(%a: memref<?xi32>) -> memref<4xi32> {
  %b = memref.cast %a : memref<?xi32> to memref<4xi32>
  return %b : memref<4xi32>
}

// BODY: error: cannot simulate 'lend', which has no body and returns 'memref<4xi32>'
func.func private @lend() -> memref<4xi32>
func.func @borrow() {
  %a = call @lend() : () -> memref<4xi32>
  return
}

// The original of --against is not scheduled, so nothing else has refused these.
// RUN: echo 'func.func @f() { return }' | takt-opt --takt-hls -o %t.empty
// RUN: echo 'func.func @f() { call @f() : () -> () return }' \
// RUN:   | %exits 1 takt-sim %t.empty --against=- | FileCheck %s --check-prefix=DEEP
// DEEP: error: {{.*}}calls nest too deep to simulate
// RUN: echo 'func.func @f() { "x.jump"()[^end] : () -> () ^end: return }' \
// RUN:   | %exits 1 takt-sim %t.empty --allow-unregistered-dialect --against=- | FileCheck %s --check-prefix=BLOCKS
// BLOCKS: error: {{.*}}cannot simulate a region of several blocks; run --lift-cf-to-scf first
