// RUN: takt-opt %s --takt-hls="target=xc7z020" --takt-verify -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --against=%s
// RUN: rm -rf %t.rtl && takt-rtl %t -o %t.rtl --cosim

// Each loop writes its own half, through its own port.
// CHECK-LABEL: @halves
// CHECK-SAME: takt.cycles = 4{{[0-9]}} :
// CHECK: takt.beside
func.func @halves(%a: memref<40xi32>, %b: memref<40xi32>, %both: memref<80xi32>) {
  affine.for %i = 0 to 40 {
    %0 = affine.load %a[%i] : memref<40xi32>
    affine.store %0, %both[%i] : memref<80xi32>
  }
  affine.for %i = 0 to 40 {
    %0 = affine.load %b[%i] : memref<40xi32>
    affine.store %0, %both[%i + 40] : memref<80xi32>
  } {takt.overlap = true}
  return
}

// The second loop's first element is the first one's last.
// CHECK-LABEL: @touching
// CHECK-NOT: takt.beside
func.func @touching(%a: memref<40xi32>, %b: memref<40xi32>, %both: memref<80xi32>) {
  affine.for %i = 0 to 40 {
    %0 = affine.load %a[%i] : memref<40xi32>
    affine.store %0, %both[%i] : memref<80xi32>
  }
  affine.for %i = 0 to 40 {
    %0 = affine.load %b[%i] : memref<40xi32>
    affine.store %0, %both[%i + 39] : memref<80xi32>
  } {takt.overlap = true}
  return
}
