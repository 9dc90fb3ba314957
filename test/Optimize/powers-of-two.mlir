// RUN: takt-opt %s --takt-hls="target=generic optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// CHECK-LABEL: @scale
// CHECK-SAME: takt.cycles = 1 :
// REMARK: remark: used shifts and masks for powers of two
func.func @scale(%x: i32) -> (i32, i32) {
  %c4 = arith.constant 4 : i32
  %product = arith.muli %c4, %x : i32
  %rest = arith.remui %x, %c4 : i32
  return %product, %rest : i32, i32
}

// Every value of eight bits.
// CHECK-LABEL: @all_values
// CHECK-NOT: on "imul"
// CHECK-NOT: on "idiv"
func.func @all_values(%out: memref<24x256xi8>) {
  affine.for %i = 0 to 256 {
    %x = arith.index_cast %i : index to i8
    %c0 = arith.constant 1 : i8
    %c1 = arith.constant 2 : i8
    %c2 = arith.constant 16 : i8
    %c3 = arith.constant -128 : i8
    %r0 = arith.muli %x, %c0 : i8
    affine.store %r0, %out[0, %i] : memref<24x256xi8>
    %r1 = arith.muli %x, %c1 : i8
    affine.store %r1, %out[1, %i] : memref<24x256xi8>
    %r2 = arith.muli %x, %c2 : i8
    affine.store %r2, %out[2, %i] : memref<24x256xi8>
    %r3 = arith.muli %x, %c3 : i8
    affine.store %r3, %out[3, %i] : memref<24x256xi8>
    %r4 = arith.divui %x, %c0 : i8
    affine.store %r4, %out[4, %i] : memref<24x256xi8>
    %r5 = arith.divui %x, %c1 : i8
    affine.store %r5, %out[5, %i] : memref<24x256xi8>
    %r6 = arith.divui %x, %c2 : i8
    affine.store %r6, %out[6, %i] : memref<24x256xi8>
    %r7 = arith.divui %x, %c3 : i8
    affine.store %r7, %out[7, %i] : memref<24x256xi8>
    %r8 = arith.remui %x, %c0 : i8
    affine.store %r8, %out[8, %i] : memref<24x256xi8>
    %r9 = arith.remui %x, %c1 : i8
    affine.store %r9, %out[9, %i] : memref<24x256xi8>
    %r10 = arith.remui %x, %c2 : i8
    affine.store %r10, %out[10, %i] : memref<24x256xi8>
    %r11 = arith.remui %x, %c3 : i8
    affine.store %r11, %out[11, %i] : memref<24x256xi8>
    %r12 = arith.divsi %x, %c0 : i8
    affine.store %r12, %out[12, %i] : memref<24x256xi8>
    %r13 = arith.divsi %x, %c1 : i8
    affine.store %r13, %out[13, %i] : memref<24x256xi8>
    %r14 = arith.divsi %x, %c2 : i8
    affine.store %r14, %out[14, %i] : memref<24x256xi8>
    %r15 = arith.divsi %x, %c3 : i8
    affine.store %r15, %out[15, %i] : memref<24x256xi8>
    %r16 = arith.remsi %x, %c0 : i8
    affine.store %r16, %out[16, %i] : memref<24x256xi8>
    %r17 = arith.remsi %x, %c1 : i8
    affine.store %r17, %out[17, %i] : memref<24x256xi8>
    %r18 = arith.remsi %x, %c2 : i8
    affine.store %r18, %out[18, %i] : memref<24x256xi8>
    %r19 = arith.remsi %x, %c3 : i8
    affine.store %r19, %out[19, %i] : memref<24x256xi8>
    %r20 = arith.floordivsi %x, %c0 : i8
    affine.store %r20, %out[20, %i] : memref<24x256xi8>
    %r21 = arith.floordivsi %x, %c1 : i8
    affine.store %r21, %out[21, %i] : memref<24x256xi8>
    %r22 = arith.floordivsi %x, %c2 : i8
    affine.store %r22, %out[22, %i] : memref<24x256xi8>
    %r23 = arith.floordivsi %x, %c3 : i8
    affine.store %r23, %out[23, %i] : memref<24x256xi8>
  } {takt.unroll = 1}
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=powers-of-two target=generic" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-LABEL: @scale
// ALONE-NOT: arith.muli
// ALONE: arith.shli
// ALONE: arith.andi
// ALONE-LABEL: @all_values
// As a signed divisor, -128 is no power of two.
// ALONE-COUNT-3: {{divsi|remsi}}
// ALONE-NOT: {{div|rem}}
