// RUN: takt-opt %s --split-input-file --takt-hls --verify-diagnostics=only-expected | FileCheck %s
// RUN: split-file %s %t
// RUN: takt-opt %t/slow --takt-hls | takt-sim --check | FileCheck %s --check-prefix=SIM
// RUN: takt-opt %t/slow --takt-hls | sed 's/min_ii = 3/min_ii = 4/' | not takt-opt --takt-verify 2>&1 \
// RUN:   | FileCheck %s --check-prefix=TAMPERED
// RUN: not takt-opt %t/conflict --takt-hls 2>&1 | FileCheck %s --check-prefix=CONFLICT

//--- slow
// CHECK-LABEL: @slow
// CHECK: takt.ii = 3 : i64, takt.ii_bound = 3 : i64, takt.length = 2 {{.*}} "optimal"
// CHECK: takt.ii = 2 : i64, takt.ii_bound = 2 {{.*}} takt.min_ii = 1
// CHECK: takt.ii = 1000000000 : i64
// SIM: @slow: 1000000041 cycles
// TAMPERED: error: the interval is less than 'takt.min_ii'
func.func @slow(%a: memref<8xf32>, %b: memref<9xf32>, %x: f32) {
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[%i] : memref<8xf32>
    affine.store %0, %b[%i] : memref<9xf32>
  } {takt.min_ii = 3, takt.max_ii = 3}
  affine.for %i = 0 to 8 {
    %0 = affine.load %b[%i] : memref<9xf32>
    affine.store %0, %b[%i + 1] : memref<9xf32>
  } {takt.min_ii = 1}
  affine.for %i = 0 to 2 {
    %0 = affine.load %a[%i] : memref<8xf32>
    affine.store %0, %b[%i] : memref<9xf32>
  } {takt.min_ii = 1000000000}
  return
}

// -----

//--- conflict
// CONFLICT: error: no schedule meets the constraints: 'takt.max_ii' allows an interval of at most 2
// CONFLICT: note: 'takt.min_ii' asks for an interval of at least 5
func.func @conflict(%a: memref<8xf32>, %x: f32) {
  // expected-error @below {{'takt.max_ii' allows}}
  affine.for %i = 0 to 8 {
    affine.store %x, %a[%i] : memref<8xf32>
  } {takt.min_ii = 5, takt.max_ii = 2}
  return
}

// -----

//--- others
func.func @too_quick(%a: memref<8xf32>, %x: f32) {
  // expected-error @below {{cannot meet 'takt.min_ii' of 3: the loop is not pipelined, and an iteration takes only 1 cycle; a 'takt.release'}}
  affine.for %i = 0 to 8 {
    affine.store %x, %a[%i] : memref<8xf32>
  } {takt.min_ii = 3, takt.pipeline = false}
  return
}

// -----

// CHECK-LABEL: @released
// CHECK: takt.cycles = 24
func.func @released(%a: memref<8xf32>, %x: f32) {
  affine.for %i = 0 to 8 {
    affine.store %x, %a[%i] {takt.release = 2} : memref<8xf32>
  } {takt.min_ii = 3, takt.pipeline = false}
  return
}

// -----

func.func @short_rows(%a: memref<8x4xf32>, %x: f32) {
  // expected-error @below {{of 5: the loop is flattened, and an iteration takes only 4 cycles}}
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to 4 { affine.store %x, %a[%i, %j] : memref<8x4xf32> }
  } {takt.min_ii = 5, takt.flatten = true}
  return
}

// -----

func.func @unknown_rows(%a: memref<8x?xf32>, %x: f32, %n: index) {
  // expected-error @below {{an iteration may take only 1 cycle;}}
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to %n { affine.store %x, %a[%i, %j] : memref<8x?xf32> }
  } {takt.min_ii = 2}
  return
}
