// RUN: takt-opt %s --takt-hls -o /dev/null 2>&1 | FileCheck %s --implicit-check-not=warning:
// RUN: takt-opt %s --takt-hls=optimize=true -o /dev/null 2>&1 | count 0

func.func @clear(%a: memref<8xi32>, %zero: i32) {
  // CHECK: :[[@LINE+1]]:3: warning: this loop is not unrolled: 'takt.unroll' needs optimize=true
  affine.for %i = 0 to 8 {
    affine.store %zero, %a[%i] : memref<8xi32>
  } {takt.unroll = 2}
  affine.for %i = 0 to 8 {
    affine.store %zero, %a[%i] : memref<8xi32>
  } {takt.unroll = 1}
  return
}
