// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// The sum runs down the columns once the loops are exchanged: 24 * 16 + 20.
// CHECK-LABEL: @row_sums
// CHECK-SAME: takt.cycles = 404
// CHECK: affine.for %{{.*}} = 0 to 16
// CHECK-NEXT: affine.for %{{.*}} = 0 to 24
// CHECK: takt.ii = 1 :
// REMARK: exchange.mlir:[[@LINE+2]]:3: remark: exchanged loops: {{.*}} cycles become 404
func.func @row_sums(%y: memref<24xf32>, %a: memref<24x16xf32>, %k: f32) {
  affine.for %i = 0 to 24 {
    affine.for %j = 0 to 16 {
      %0 = affine.load %a[%i, %j] : memref<24x16xf32>
      %1 = arith.mulf %0, %k : f32
      %2 = affine.load %y[%i] : memref<24xf32>
      %3 = arith.addf %2, %1 : f32
      affine.store %3, %y[%i] : memref<24xf32>
    }
  }
  return
}

// Forward substitution goes column by column, which no plain exchange gives.
// CHECK-LABEL: @triangular
// CHECK: "arith.divf"
// CHECK: "arith.subf"
// CHECK: takt.ii = 1 :
func.func @triangular(%x: memref<30xf32>, %l: memref<30x30xf32>) {
  affine.for %i = 0 to 30 {
    affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
      %0 = affine.load %l[%i, %j] : memref<30x30xf32>
      %1 = affine.load %x[%j] : memref<30xf32>
      %2 = arith.mulf %0, %1 : f32
      %3 = affine.load %x[%i] : memref<30xf32>
      %4 = arith.subf %3, %2 : f32
      affine.store %4, %x[%i] : memref<30xf32>
    }
    %5 = affine.load %x[%i] : memref<30xf32>
    %6 = affine.load %l[%i, %i] : memref<30x30xf32>
    %7 = arith.divf %5, %6 : f32
    affine.store %7, %x[%i] : memref<30xf32>
  }
  return
}

// Each row begins where the one before ended, so no order helps.
// CHECK-LABEL: @snake
// CHECK: takt.ii = 11 :
// REMARK: remark: this loop keeps II 11, where its units and ports allow 1, because of the result of 'arith.addf' at line [[@LINE+7]], {{.*}} an exchange with the loop at line [[@LINE+2]] is forbidden by the dependence from the store at line [[@LINE+8]] to the load at line [[@LINE+6]]
func.func @snake(%a: memref<257xf32>, %k: f32) {
  affine.for %i = 0 to 16 {
    affine.for %j = 0 to 16 {
      // The element before, which for the first of a row is the last of the
      // row above.
      %0 = affine.load %a[%i * 16 + %j] : memref<257xf32>
      %1 = arith.addf %0, %k : f32
      affine.store %1, %a[%i * 16 + %j + 1] : memref<257xf32>
    }
  }
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=reorder target=virtex2-fp32" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-LABEL: @row_sums
// ALONE: affine.for %{{.*}} = 0 to 16
// ALONE-NEXT: affine.for %{{.*}} = 0 to 24
// ALONE-LABEL: @triangular

// Two rows run side by side instead, where no dependence forbids it.
// RUN: takt-opt %s --takt-rewrite="name=unroll-and-jam target=virtex2-fp32" -o %t.jam
// RUN: FileCheck %s --check-prefix=JAM < %t.jam
// RUN: takt-opt %t.jam --takt-hls | takt-sim --check --against=%s
// JAM-LABEL: @row_sums
// JAM: affine.for {{.*}} step 2
// JAM-NEXT: {{(affine.apply|affine.for)}}
// JAM-COUNT-2: arith.addf
// JAM-LABEL: @snake
// JAM-COUNT-3: affine.for

// Only a perfect nest may be flattened.
// RUN: takt-opt %s --takt-rewrite="name=mark-loops target=virtex2-fp32" -o %t.marks
// RUN: FileCheck %s --check-prefix=MARKS < %t.marks
// RUN: takt-opt %t.marks --takt-hls | takt-sim --check --against=%s
// MARKS-LABEL: @row_sums
// MARKS: takt.flatten = true
// MARKS-LABEL: @triangular
// MARKS-NOT: takt.flatten
// MARKS-LABEL: @snake
