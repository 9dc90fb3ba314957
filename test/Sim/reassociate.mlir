// The option lets the sum be reordered, and the simulator gives the original the same leave.
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true reassociate=true" -o %t
// RUN: takt-sim %t --against=%s | FileCheck %s
// CHECK: values that depend on 'fastmath<reassoc>' (1) match

// A wrong sum is still caught.
// RUN: sed 's/0 to 256/0 to 255/' %s > %t.short
// RUN: %exits 1 takt-sim %t --against=%t.short | FileCheck %s --check-prefix=WRONG
// WRONG: which 'fastmath<reassoc>' does not account for

// Flags that only the rewritten program has excuse nothing.
// RUN: sed 's/takt.reassociated//' %t | %exits 1 takt-sim --against=%s | FileCheck %s --check-prefix=BITS
// BITS: error: {{.*}} instead of

// Without the option the order stays.
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true" | takt-sim --against=%s | FileCheck %s --check-prefix=EXACT
// EXACT-NOT: reassoc
// EXACT: check passed
// EXACT-NOT: reassoc

// The original need not have the partitions of the arguments, which the summary lists.
// RUN: sed 's/%%a: memref<256xf32>/& {takt.partition = ["cyclic 4"]}/' %s \
// RUN:   | takt-opt --takt-hls="target=virtex2-fp32 summary=true" -o %t.cut 2>&1 | FileCheck %s --check-prefix=SUMMARY
// RUN: takt-sim %t.cut --against=%s | FileCheck %s --check-prefix=EXACT
// SUMMARY: arg0 has takt.partition = ["cyclic 4"]

// RUN: takt-explore %s --target=virtex2-fp32 --max-runs=1 --quiet --reassociate --partition-arguments -o - \
// RUN:   | FileCheck %s --check-prefix=EXPLORE
// EXPLORE-DAG: "cycles": {{[0-9][0-9][0-9],}}
// EXPLORE-DAG: optimize=true partition-arguments=true reassociate=true

func.func @sum(%a: memref<256xf32>) -> f32 {
  %zero = arith.constant 0.0 : f32
  %sum = affine.for %i = 0 to 256 iter_args(%s = %zero) -> f32 {
    %v = affine.load %a[%i] : memref<256xf32>
    %t = arith.addf %s, %v : f32
    affine.yield %t : f32
  }
  return %sum : f32
}
