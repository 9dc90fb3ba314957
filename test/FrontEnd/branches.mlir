// Loops in cf become for loops if they count.
//
// RUN: takt-opt %s --takt-front-end | FileCheck %s
// RUN: takt-opt %s --takt-hls=optimize=true -o %t
// RUN: FileCheck %s --check-prefix=FAST < %t
// RUN: takt-sim %t --against=%s

// CHECK-LABEL: func.func @test_at_the_bottom
// CHECK-NOT: scf.while
// CHECK: scf.for %{{[a-z0-9]*}} = %c0{{[_0-9]*}} to %c40{{[_0-9]*}} step %c1{{[_0-9]*}} {
// FAST-LABEL: func.func @test_at_the_bottom
// FAST: takt.ii = 1
func.func @test_at_the_bottom(%from: memref<40xf32>, %to: memref<40xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c40 = arith.constant 40 : index
  cf.br ^again(%c0 : index)
^again(%i: index):
  %x = memref.load %from[%i] : memref<40xf32>
  %y = arith.mulf %x, %x : f32
  memref.store %y, %to[%i] : memref<40xf32>
  %j = arith.addi %i, %c1 : index
  %end = arith.cmpi eq, %j, %c40 : index
  cf.cond_br %end, ^out, ^again(%j : index)
^out:
  return
}

// The sums of the rows wait for the adder until several rows take turns.
// CHECK-LABEL: func.func @nest
// CHECK-NOT: scf.while
// CHECK: scf.for {{.*}} : i32 {
// CHECK-NOT: scf.while
// CHECK: scf.for {{.*}} -> (f32) : i32 {
// FAST-LABEL: func.func @nest
// FAST-SAME: takt.cycles = {{1?[0-9][0-9] }}
func.func @nest(%m: memref<16x16xf32>, %sums: memref<16xf32>) {
  %c0 = arith.constant 0 : i32
  %c1 = arith.constant 1 : i32
  %c16 = arith.constant 16 : i32
  %zero = arith.constant 0.0 : f32
  cf.br ^rows(%c0 : i32)
^rows(%i: i32):
  %row = arith.index_cast %i : i32 to index
  %more_rows = arith.cmpi slt, %i, %c16 : i32
  cf.cond_br %more_rows, ^columns(%c0, %zero : i32, f32), ^out
^columns(%j: i32, %sum: f32):
  %no_more = arith.cmpi sge, %j, %c16 : i32
  cf.cond_br %no_more, ^row_done, ^add
^add:
  %column = arith.index_cast %j : i32 to index
  %x = memref.load %m[%row, %column] : memref<16x16xf32>
  %larger = arith.addf %sum, %x : f32
  %next_j = arith.addi %j, %c1 : i32
  cf.br ^columns(%next_j, %larger : i32, f32)
^row_done:
  memref.store %sum, %sums[%row] : memref<16xf32>
  %next_i = arith.addi %i, %c1 : i32
  cf.br ^rows(%next_i : i32)
^out:
  return
}

// CHECK-LABEL: func.func @down_with_a_branch
// CHECK-NOT: scf.while
// CHECK: scf.for
// CHECK: scf.if
func.func @down_with_a_branch(%m: memref<?xi32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0 : i32
  %n = memref.dim %m, %c0 : memref<?xi32>
  cf.br ^test(%n : index)
^test(%i: index):
  %more = arith.cmpi ugt, %i, %c0 : index
  cf.cond_br %more, ^look, ^out
^look:
  %j = arith.subi %i, %c1 : index
  %x = memref.load %m[%j] : memref<?xi32>
  %negative = arith.cmpi slt, %x, %zero : i32
  cf.cond_br %negative, ^clear, ^test(%j : index)
^clear:
  memref.store %zero, %m[%j] : memref<?xi32>
  cf.br ^test(%j : index)
^out:
  return
}

// CHECK-LABEL: func.func @counter_in_memory
// CHECK-NOT: memref.alloca
// CHECK: scf.for
func.func @counter_in_memory(%m: memref<8xindex>) {
  %c0 = arith.constant 0 : index
  %c2 = arith.constant 2 : index
  %c6 = arith.constant 6 : index
  %counter = memref.alloca() : memref<index>
  memref.store %c0, %counter[] : memref<index>
  cf.br ^test
^test:
  %i = memref.load %counter[] : memref<index>
  %more = arith.cmpi sle, %i, %c6 : index
  cf.cond_br %more, ^body, ^out
^body:
  memref.store %i, %m[%i] : memref<8xindex>
  %j = arith.addi %i, %c2 : index
  memref.store %j, %counter[] : memref<index>
  cf.br ^test
^out:
  return
}

// CHECK-LABEL: func.func @search
// CHECK-NOT: scf.for
// CHECK: scf.while
func.func @search(%m: memref<8xi32>, %wanted: i32) -> index {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c8 = arith.constant 8 : index
  cf.br ^test(%c0 : index)
^test(%i: index):
  %more = arith.cmpi slt, %i, %c8 : index
  cf.cond_br %more, ^look, ^out
^look:
  %x = memref.load %m[%i] : memref<8xi32>
  %found = arith.cmpi eq, %x, %wanted : i32
  %j = arith.addi %i, %c1 : index
  cf.cond_br %found, ^out, ^test(%j : index)
^out:
  return %i : index
}
