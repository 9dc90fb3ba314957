// RUN: takt-opt %s --takt-hls -o %t
// RUN: takt-sim %t --check --function=scale --arg=0=1,2,3 --arg=1=2.5 --print-memory --vcd=%t.vcd | FileCheck %s
// CHECK: @scale: 7 cycles
// CHECK-NEXT: argument 0 = [2.5, 5, 7.5]
// CHECK-NEXT: argument 1 = 2.5
// CHECK-NEXT: check passed
// RUN: takt-sim %t --function=scale --shape=0=40 | FileCheck %s --check-prefix=SHAPE
// SHAPE: @scale: 44 cycles

// RUN: FileCheck %s --check-prefix=VCD < %t.vcd
// VCD: $scope module scale $end
// VCD: $var wire 1 [[BUSY:s[0-9]+]] fmul_0_busy $end
// VCD: $enddefinitions $end
// VCD: #1
// VCD: 1[[BUSY]]
// VCD: #4
// VCD: 0[[BUSY]]
// VCD: #7

// DEFINE: %{fails} = %exits 1 takt-sim %t
// RUN: %{fails} --function=scael | FileCheck %s --check-prefix=NAME
// RUN: %{fails} --arg=1=2 | FileCheck %s --check-prefix=WHICH -DOPTION=--arg
// RUN: %{fails} --shape=0=4 | FileCheck %s --check-prefix=WHICH -DOPTION=--shape
// RUN: %{fails} --vcd=%t.vcd | FileCheck %s --check-prefix=WHICH -DOPTION=--vcd
// RUN: %{fails} --function=scale --arg=1=big | FileCheck %s --check-prefix=VALUE
// RUN: %{fails} --function=scale --arg=2=1 | FileCheck %s --check-prefix=NUMBER
// RUN: %{fails} --function=scale --arg=one | FileCheck %s --check-prefix=FORM
// RUN: %{fails} --function=scale --shape=0=2x2 | FileCheck %s --check-prefix=RANK
// RUN: %{fails} --function=scale --shape=0=4 --arg=0=1,2 | FileCheck %s --check-prefix=FEW
// RUN: %{fails} --function=scale --shape=0=4000 --max-operations=100 | FileCheck %s --check-prefix=LONG
// RUN: %{fails} --function=pick --arg=1=4 | FileCheck %s --check-prefix=OUTSIDE
// RUN: takt-opt %s --takt-lower-to-units | %exits 1 takt-sim | FileCheck %s --check-prefix=RAW
// NAME: unknown function 'scael'; did you mean 'scale'?
// WHICH: error: [[OPTION]] needs one function
// VALUE: argument 1: 'big' is no value of type 'f32'
// NUMBER: 'scale' has no argument 2
// FORM: --arg takes N=V[,V...], but got 'one'
// RANK: argument 0: '2x2' is no shape of 'memref<?xf32>'
// FEW: argument 0: it has 4 elements, but 2 were given
// LONG: the run takes at least {{[0-9]+}} operations, but the limit is 100; raise --max-operations
// OUTSIDE: the subscript [4] is outside of the shape 4
// RAW: 'scale' is not scheduled; run --takt-hls first

func.func @scale(%m: memref<?xf32>, %gain: f32) {
  %c0 = arith.constant 0 : index
  %n = memref.dim %m, %c0 : memref<?xf32>
  affine.for %i = 0 to %n {
    %x = affine.load %m[%i] : memref<?xf32>
    %y = arith.mulf %x, %gain : f32
    affine.store %y, %m[%i] : memref<?xf32>
  }
  return
}

func.func @pick(%m: memref<4xf32>, %i: index) -> f32 {
  %x = memref.load %m[%i] : memref<4xf32>
  return %x : f32
}
