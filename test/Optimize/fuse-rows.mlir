// RUN: takt-opt %s --takt-hls="optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

takt.target "small" attributes {clock_period = 5.0} {
  takt.unit "mul" {ops = ["arith.muli"], latency = 2, count = 1}
  takt.unit "logic" {ops = ["arith.*"], latency = 0, delay = 1.0}
  takt.memory "bram" {ports = 2, read = 1, write = 1, spare = 512}
}

// The first product is larger than the spare memory, and one row of it is enough.
// CHECK-LABEL: @two_products
// CHECK-NOT: memref<8x24xi32>
// CHECK: memref.alloc(){{.*}} : memref<24xi32>
// CHECK-NOT: memref<8x24xi32>
// REMARK: remark: shrank this array to 24 elements
func.func @two_products(%x: memref<8x20xi32>, %v: memref<20x24xi32>, %w: memref<24x20xi32>, %y: memref<8x20xi32>) {
  %zero = arith.constant 0 : i32
  %t = memref.alloc() : memref<8x24xi32>
  linalg.fill ins(%zero : i32) outs(%t : memref<8x24xi32>)
  linalg.matmul ins(%x, %v : memref<8x20xi32>, memref<20x24xi32>) outs(%t : memref<8x24xi32>)
  linalg.fill ins(%zero : i32) outs(%y : memref<8x20xi32>)
  linalg.matmul ins(%t, %w : memref<8x24xi32>, memref<24x20xi32>) outs(%y : memref<8x20xi32>)
  memref.dealloc %t : memref<8x24xi32>
  return
}
