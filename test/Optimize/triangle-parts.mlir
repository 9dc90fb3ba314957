// RUN: takt-opt %s --takt-hls="optimize=true partition-arguments=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t.remarks
// RUN: takt-sim %t --check --against=%s

// A factor pays only together with the partition that feeds its copies. The
// units need 1,560 cycles, and two ports would need 24,960.
// CHECK: optimised 'syrk': {{.*}} become {{[12],[0-9]+$}}
takt.target "wide" {
  takt.unit "fmul" {ops = ["arith.mulf"], latency = 4, count = 32}
  takt.unit "fadd" {ops = ["arith.addf"], latency = 7, count = 32}
  takt.unit "logic" {ops = ["arith.*"], latency = 0}
  takt.memory "ram" {ports = 2, read = 2, write = 1, spare = 65536}
}
func.func @syrk(%a: memref<64x24xf32>, %c: memref<64x64xf32>) {
  affine.for %i = 0 to 64 {
   affine.for %k = 0 to 24 {
    affine.for %j = 0 to affine_map<(i) -> (i + 1)>(%i) {
      %0 = affine.load %a[%i, %k] : memref<64x24xf32>
      %1 = affine.load %a[%j, %k] : memref<64x24xf32>
      %2 = arith.mulf %0, %1 : f32
      %3 = affine.load %c[%i, %j] : memref<64x64xf32>
      %4 = arith.addf %3, %2 : f32
      affine.store %4, %c[%i, %j] : memref<64x64xf32>
    }
   }
  }
  return
}
