// RUN: takt-opt %s --takt-hls=target=virtex2-fp32 --verify-diagnostics -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check | FileCheck %s --check-prefix=SIM

// Where an option forbids pipelines, only the shapes that are wrong get a warning.
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 pipeline=false" --verify-diagnostics \
// RUN:   | FileCheck %s --check-prefix=OFF
// OFF-NOT: takt.gap

// A row of @carried takes three intervals of 11.
// RUN: sed 's/test[.]carried/takt.max_ii = 33/' %s | takt-opt --takt-hls=target=virtex2-fp32 -o /dev/null
// RUN: sed 's/test[.]carried/takt.max_ii = 32/' %s | %exits 1 takt-opt --takt-hls=target=virtex2-fp32 \
// RUN:   | FileCheck %s --check-prefix=LIMIT
// LIMIT: error: cannot meet 'takt.max_ii' of 32: the loop is flattened, and an iteration takes 33 cycles

// An iteration takes 13 cycles here: a load, an addition of 11, and a store.

// 29 + 13.
// CHECK-LABEL: @independent
// CHECK: } {{.*}}takt.cycles = 42 : i64, takt.flatten = true, takt.gap = 0 : i64, {{.*}}takt.pitch = 1 :
// SIM: @independent: 42 cycles
func.func @independent(%a: memref<5x3x2xf32>, %k: f32) {
  affine.for %i = 0 to 5 {
    affine.for %j = 0 to 3 {
      affine.for %l = 0 to 2 {
        %v = affine.load %a[%i, %j, %l] : memref<5x3x2xf32>
        %s = arith.addf %v, %k : f32
        affine.store %s, %a[%i, %j, %l] : memref<5x3x2xf32>
      }
    } {takt.flatten = true}
  } {takt.flatten = true}
  return
}

// Rows of 5 are padded to 13: 3 * 13 + 4 + 13.
// CHECK-LABEL: @short_columns
// CHECK: takt.ii = 1 :
// CHECK: takt.gap = 8 : i64, {{.*}}takt.pitch = 1 :
// SIM: @short_columns: 56 cycles
func.func @short_columns(%y: memref<5xf32>, %k: f32) {
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 5 {
      %v = affine.load %y[%j] : memref<5xf32>
      %s = arith.addf %v, %k : f32
      affine.store %s, %y[%j] : memref<5xf32>
    }
  } {takt.flatten = true}
  return
}

// Two rows and a gap each must span 13 slots.
// CHECK-LABEL: @every_other_row
// CHECK: takt.gap = 3 :
func.func @every_other_row(%y: memref<2x4xf32>, %k: f32) {
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to 4 {
      %v = affine.load %y[%i mod 2, %j] : memref<2x4xf32>
      %s = arith.addf %v, %k : f32
      affine.store %s, %y[%i mod 2, %j] : memref<2x4xf32>
    }
  } {takt.flatten = true}
  return
}

// Only the rows shorter than 13 wait: 13 * 13 + (14 + ... + 19) + 19 + 13.
// CHECK-LABEL: @triangle
// CHECK: takt.cycles = 300 : i64, takt.flatten = true, takt.gap = 0 : i64, {{.*}}takt.pitch = 13 :
// SIM: @triangle: 300 cycles
func.func @triangle(%y: memref<20xf32>, %k: f32) {
  affine.for %i = 1 to 21 {
    affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
      %v = affine.load %y[%j] : memref<20xf32>
      %s = arith.addf %v, %k : f32
      affine.store %s, %y[%j] : memref<20xf32>
    }
  } {takt.flatten = true}
  return
}

// CHECK-LABEL: @any_size
// CHECK: takt.gap = 0 : i64, {{.*}}takt.pitch = 1 :
// CHECK: takt.gap = 0 : i64, {{.*}}takt.pitch = 13 :
func.func @any_size(%c: memref<8x8xf32>, %k: f32, %size: index) {
  %zero = arith.constant 0 : index
  %one = arith.constant 1 : index
  %n = affine.apply affine_map<()[s] -> (s mod 8)>()[%size]
  scf.for %l = %zero to %n step %one {
    scf.for %i = %zero to %n step %one {
      scf.for %j = %zero to %n step %one {
        %v = memref.load %c[%i, %j] : memref<8x8xf32>
        %s = arith.addf %v, %k : f32
        memref.store %s, %c[%i, %j] : memref<8x8xf32>
      }
    } {takt.flatten = true}
  } {takt.flatten = true}
  return
}

// Each row begins one place further right, and so reaches a place one slot sooner.
// CHECK-LABEL: @shrinking
// CHECK: takt.gap = 0 : i64, {{.*}}takt.pitch = 14 :
func.func @shrinking(%y: memref<60xf32>, %k: f32) {
  affine.for %i = 0 to 60 {
    affine.for %j = affine_map<(i) -> (i)>(%i) to 60 {
      %v = affine.load %y[%j] : memref<60xf32>
      %s = arith.addf %v, %k : f32
      affine.store %s, %y[%j] : memref<60xf32>
    }
  } {takt.flatten = true}
  return
}

// The wavefronts of a stencil. A row begins at most one place further right.
// CHECK-LABEL: @wavefront
// CHECK: takt.ii = 2 :
// CHECK: takt.gap = 0 : i64, {{.*}}takt.pitch = 8 :
func.func @wavefront(%a: memref<41x41xf32>) {
  affine.for %w = 2 to 81 {
    affine.for %i = max affine_map<(w) -> (1, w - 40)>(%w) to min affine_map<(w) -> (41, w)>(%w) {
      %up = affine.load %a[%i - 1, %w - %i] : memref<41x41xf32>
      %left = affine.load %a[%i, %w - %i - 1] : memref<41x41xf32>
      %s = arith.addf %up, %left : f32
      affine.store %s, %a[%i, %w - %i] : memref<41x41xf32>
    }
  } {takt.flatten = true}
  return
}

// Each row begins three places before the end of the last.
// CHECK-LABEL: @end_to_start
// CHECK: takt.gap = 10 : i64, {{.*}}takt.pitch = 1 :
func.func @end_to_start(%a: memref<200xf32>, %k: f32) {
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 30 {
      %v = affine.load %a[%i * 27 + %j] : memref<200xf32>
      %s = arith.addf %v, %k : f32
      affine.store %s, %a[%i * 27 + %j] : memref<200xf32>
    }
  } {takt.flatten = true}
  return
}

// A view that moves with the row may be anywhere.
// CHECK-LABEL: @moving_view
// CHECK: takt.gap = 12 :
func.func @moving_view(%a: memref<16xf32>, %k: f32) {
  affine.for %i = 0 to 4 {
    %row = memref.subview %a[%i] [2] [1] : memref<16xf32> to memref<2xf32, strided<[1], offset: ?>>
    affine.for %j = 0 to 2 {
      %v = affine.load %row[%j] : memref<2xf32, strided<[1], offset: ?>>
      %s = arith.addf %v, %k : f32
      affine.store %s, %row[%j] : memref<2xf32, strided<[1], offset: ?>>
    }
  } {takt.flatten = true}
  return
}

// 11 * 11 + 12.
// SIM: @carried: 133 cycles
func.func @carried(%a: memref<4x3xf32>, %k: f32) -> f32 {
  %sum = affine.for %i = 0 to 4 iter_args(%outer = %k) -> f32 {
    %row = affine.for %j = 0 to 3 iter_args(%inner = %outer) -> f32 {
      %v = affine.load %a[%i, %j] : memref<4x3xf32>
      %s = arith.addf %v, %inner : f32
      affine.yield %s : f32
    }
    affine.yield %row : f32
  } {takt.flatten = true, test.carried}
  return %sum : f32
}

// Its 97 empty rows would each take a slot of two cycles instead of one cycle, and so cost more than two drains.
// CHECK-LABEL: @mostly_empty
// CHECK-NOT: takt.gap
// SIM: @mostly_empty: 142 cycles
func.func @mostly_empty(%a: memref<3x3xf32>, %k: f32) {
  affine.for %i = 0 to 100 {
    affine.for %j = affine_map<(i) -> (i)>(%i) to 3 {
      %v = affine.load %a[%i, %j] : memref<3x3xf32>
      %s = arith.addf %v, %k : f32
      affine.store %s, %a[%i, %j] : memref<3x3xf32>
    } {takt.min_ii = 2}
  } {takt.flatten = true}
  return
}

func.func @refused(%a: memref<4xf32>, %k: f32) {
  // expected-warning @below {{not flattened: its body has no 'for' loop}}
  affine.for %i = 0 to 4 {
    affine.store %k, %a[%i] : memref<4xf32>
  } {takt.flatten = true}
  // expected-warning @below {{not flattened: its body has more than one loop and the arithmetic of bounds}}
  affine.for %i = 0 to 4 {
    affine.store %k, %a[%i] : memref<4xf32>
    affine.for %j = 0 to 4 { affine.store %k, %a[%j] : memref<4xf32> }
  } {takt.flatten = true}
  // expected-warning @below {{not flattened: an operation in its body has a 'takt.release'}}
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 4 { affine.store %k, %a[%j] : memref<4xf32> } {takt.release = 2}
  } {takt.flatten = true}
  // expected-warning @below {{not flattened: its inner loop has no 'takt.flatten'}}
  affine.for %i = 0 to 4 {
    affine.for %l = 0 to 4 {
      affine.for %j = 0 to 4 { affine.store %k, %a[%j] : memref<4xf32> }
    }
  } {takt.flatten = true}
  // expected-warning @below {{not flattened: its inner loop is not pipelined: it has a 'takt.due'}}
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 4 { affine.store %k, %a[%j] {takt.due = 3} : memref<4xf32> }
  } {takt.flatten = true}
  // expected-warning @below {{not flattened: its 'iter_args' do not go straight through the inner loop}}
  %last = affine.for %i = 0 to 4 iter_args(%outer = %k) -> f32 {
    %row = affine.for %j = 0 to 4 iter_args(%inner = %outer) -> f32 {
      %s = arith.addf %outer, %inner : f32
      affine.yield %s : f32
    }
    affine.yield %row : f32
  } {takt.flatten = true}
  return
}
