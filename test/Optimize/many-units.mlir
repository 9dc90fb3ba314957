// RUN: takt-opt %s --takt-hls="optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t.remarks
// RUN: takt-sim %t --check --against=%s

takt.target "wide" {
  takt.unit "fmul" {ops = ["arith.mulf"], latency = 3, count = 32}
  takt.unit "logic" {ops = ["arith.*"], latency = 0}
  takt.memory "ram" {ports = 64, read = 1, write = 1}
}

// No factor divides all rows of a triangle. Its 4,950 products would take over
// 300 cycles at 16 in each.
// CHECK: unrolled the loop at line {{[0-9]+}} by 32
// CHECK: optimised 'triangle': {{.*}} become 2{{[0-9][0-9]$}}
func.func @triangle(%a: memref<100x100xf32>, %b: memref<100x100xf32>, %x: f32) {
  affine.for %i = 0 to 100 {
    affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
      %0 = affine.load %a[%i, %j] : memref<100x100xf32>
      %1 = arith.mulf %0, %x : f32
      affine.store %1, %b[%i, %j] : memref<100x100xf32>
    }
  }
  return
}
