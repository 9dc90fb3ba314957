// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// DEFINE: %{sim} = takt-sim %t --check --against=%s --function
// RUN: %{sim}=moving_sum
// RUN: %{sim}=biquads
// RUN: %{sim}=rows_and_window
// RUN: %{sim}=rounds
// RUN: %{sim}=sort
// RUN: %{sim}=one_block
// RUN: %{sim}=unknown_shape --arg=0=0 --shape=1=0
// RUN: %{sim}=unknown_shape --arg=0=30 --shape=1=4
// RUN: %{sim}=indexed_by_data

// The rewrites alone.
// RUN: takt-opt %s --takt-rewrite="name=unroll-whole target=xc7z020" --takt-rewrite=name=small-arrays -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone

memref.global "private" @history : memref<12xi32> = dense<7>
memref.global "private" constant @pairs : memref<5x2xi32> = dense<[[0, 1], [2, 3], [0, 2], [1, 3], [1, 2]]>

// A global is loaded before the loop, and stored after it.
// CHECK-LABEL: @moving_sum
// CHECK: affine.for {{.*}} iter_args
// CHECK-NOT: memref<12xi32>
// CHECK: } {{.*}}takt.ii = 1 :
// CHECK-COUNT-12: affine.store {{.*}} : memref<12xi32>
// REMARK: remark: unrolled small loops whole, and kept small arrays in registers
func.func @moving_sum(%x: memref<100xi32>, %y: memref<100xi32>) {
  %zero = arith.constant 0 : i32
  %history = memref.get_global @history : memref<12xi32>
  affine.for %n = 0 to 100 {
    affine.for %k = 0 to 11 {
      %0 = affine.load %history[10 - %k] : memref<12xi32>
      affine.store %0, %history[11 - %k] : memref<12xi32>
    }
    %new = affine.load %x[%n] : memref<100xi32>
    affine.store %new, %history[0] : memref<12xi32>
    %sum = affine.for %k = 0 to 12 iter_args(%s = %zero) -> i32 {
      %0 = affine.load %history[%k] : memref<12xi32>
      %1 = arith.addi %s, %0 : i32
      affine.yield %1 : i32
    }
    affine.store %sum, %y[%n] : memref<100xi32>
  }
  return
}

// A local array vanishes with the loop that clears it.
// CHECK-LABEL: @biquads
// CHECK-NOT: memref.alloca
// CHECK: affine.for
// CHECK-NOT: affine.for
// CHECK: return
func.func @biquads(%x: memref<50xf32>, %c: memref<3x2xf32>) {
  %zero = arith.constant 0.0 : f32
  %z = memref.alloca() : memref<3x2xf32>
  affine.for %s = 0 to 3 {
    affine.for %k = 0 to 2 {
      affine.store %zero, %z[%s, %k] : memref<3x2xf32>
    }
  }
  affine.for %n = 0 to 50 {
    %in = affine.load %x[%n] : memref<50xf32>
    %out = affine.for %s = 0 to 3 iter_args(%u = %in) -> f32 {
      %w = affine.for %k = 0 to 2 iter_args(%v = %u) -> f32 {
        %0 = affine.load %z[%s, 1 - %k] : memref<3x2xf32>
        %1 = affine.load %c[%s, %k] : memref<3x2xf32>
        %2 = arith.mulf %0, %1 : f32
        %3 = arith.subf %v, %2 : f32
        affine.yield %3 : f32
      }
      %old = affine.load %z[%s, 0] : memref<3x2xf32>
      affine.store %old, %z[%s, 1] : memref<3x2xf32>
      affine.store %w, %z[%s, 0] : memref<3x2xf32>
      affine.yield %w : f32
    }
    affine.store %out, %x[%n] : memref<50xf32>
  }
  return
}

// The window is carried through the branch and through both loops.
// CHECK-LABEL: @rows_and_window
// CHECK-NOT: memref<5x5xi16>
// CHECK: takt.ii = 1 :
// CHECK-NEXT: affine.yield
// CHECK-NEXT: takt.gap = 0 :
func.func @rows_and_window(%in: memref<12x40xi16>, %out: memref<12x40xi16>) {
  %zero = arith.constant 0 : i16
  %rows = memref.alloca() : memref<5x40xi16>
  %window = memref.alloca() : memref<5x5xi16>
  affine.for %y = 0 to 12 {
    affine.for %x = 0 to 40 {
      affine.for %r = 1 to 5 {
        %0 = affine.load %rows[%r, %x] : memref<5x40xi16>
        affine.store %0, %rows[%r - 1, %x] : memref<5x40xi16>
      }
      %pixel = affine.load %in[%y, %x] : memref<12x40xi16>
      affine.store %pixel, %rows[4, %x] : memref<5x40xi16>
      affine.if affine_set<(y) : (y >= 4)>(%y) {
        %most = affine.for %r = 0 to 5 iter_args(%a = %zero) -> i16 {
          affine.for %c = 1 to 5 {
            %0 = affine.load %window[%r, %c] : memref<5x5xi16>
            affine.store %0, %window[%r, %c - 1] : memref<5x5xi16>
          }
          %new = affine.load %rows[%r, %x] : memref<5x40xi16>
          affine.store %new, %window[%r, 4] : memref<5x5xi16>
          %row = affine.for %c = 0 to 5 iter_args(%b = %a) -> i16 {
            %0 = affine.load %window[%r, %c] : memref<5x5xi16>
            %1 = arith.maxsi %b, %0 : i16
            affine.yield %1 : i16
          }
          affine.yield %row : i16
        }
        affine.store %most, %out[%y, %x] : memref<12x40xi16>
      }
    }
  }
  return
}

// The loop allocates an array itself. A table that data index stays.
// CHECK-LABEL: @rounds
// CHECK-NOT: memref.alloca
// CHECK: return
func.func @rounds(%state: memref<4x4xi8>, %keys: memref<20x4xi8>, %box: memref<256xi8>) {
  affine.for %round = 0 to 20 {
    %turned = memref.alloca() : memref<4x4xi8>
    affine.for %r = 0 to 4 {
      affine.for %c = 0 to 4 {
        %0 = affine.load %state[%r, (%c + %r) mod 4] : memref<4x4xi8>
        %1 = arith.index_castui %0 : i8 to index
        %2 = memref.load %box[%1] : memref<256xi8>
        affine.store %2, %turned[%r, %c] : memref<4x4xi8>
      }
    }
    affine.for %r = 0 to 4 {
      affine.for %c = 0 to 4 {
        %0 = affine.load %turned[%r, %c] : memref<4x4xi8>
        %1 = affine.load %turned[(%r + 1) mod 4, %c] : memref<4x4xi8>
        %2 = affine.load %keys[%round, %c] : memref<20x4xi8>
        %3 = arith.xori %0, %1 : i8
        %4 = arith.xori %3, %2 : i8
        affine.store %4, %state[%r, %c] : memref<4x4xi8>
      }
    }
  }
  return
}

// The subscripts come from a constant table. Each element is loaded once.
// CHECK-LABEL: @sort
// CHECK-NOT: memref<5x2xi32>
// CHECK-COUNT-4: .load
// CHECK-NOT: .load
// CHECK: takt.ii = 4 :
func.func @sort(%a: memref<30x4xi32>) {
  %pairs = memref.get_global @pairs : memref<5x2xi32>
  affine.for %n = 0 to 30 {
    affine.for %k = 0 to 5 {
      %0 = affine.load %pairs[%k, 0] : memref<5x2xi32>
      %1 = affine.load %pairs[%k, 1] : memref<5x2xi32>
      %i = arith.index_cast %0 : i32 to index
      %j = arith.index_cast %1 : i32 to index
      %p = memref.load %a[%n, %i] : memref<30x4xi32>
      %q = memref.load %a[%n, %j] : memref<30x4xi32>
      %low = arith.minsi %p, %q : i32
      %high = arith.maxsi %p, %q : i32
      memref.store %low, %a[%n, %i] : memref<30x4xi32>
      memref.store %high, %a[%n, %j] : memref<30x4xi32>
    }
  }
  return
}

// Two triangles, with an array between them.
// CHECK-LABEL: @one_block
// CHECK-NOT: {{affine.for|memref.alloc}}
// CHECK: return
func.func @one_block(%m: memref<3x3xf32>, %v: memref<3xf32>) {
  %t = memref.alloc() : memref<3xf32>
  affine.for %i = 0 to 3 {
    %first = affine.load %v[%i] : memref<3xf32>
    %sum = affine.for %j = 0 to affine_map<(i) -> (i)>(%i) iter_args(%s = %first) -> f32 {
      %0 = affine.load %m[%i, %j] : memref<3x3xf32>
      %1 = affine.load %v[%j] : memref<3xf32>
      %2 = arith.mulf %0, %1 : f32
      %3 = arith.addf %s, %2 : f32
      affine.yield %3 : f32
    }
    affine.store %sum, %t[%i] : memref<3xf32>
  }
  affine.for %i = 0 to 3 {
    affine.for %j = affine_map<(i) -> (i)>(%i) to 3 {
      %0 = affine.load %t[%i] : memref<3xf32>
      %1 = affine.load %t[%j] : memref<3xf32>
      %2 = arith.mulf %0, %1 : f32
      affine.store %2, %m[%i, %j] : memref<3x3xf32>
    }
  }
  memref.dealloc %t : memref<3xf32>
  return
}

// Only an iteration shows that the elements exist.
// ALONE-LABEL: @unknown_shape
// ALONE: affine.if
// ALONE-COUNT-4: affine.load {{.*}} : memref<?xi32>
// ALONE: affine.for {{.*}} iter_args
// ALONE-COUNT-4: affine.store {{.*}} : memref<?xi32>
func.func @unknown_shape(%size: i32, %taps: memref<?xi32>, %x: memref<30xi32>) {
  %n = arith.index_cast %size : i32 to index
  affine.for %i = 0 to %n {
    %new = affine.load %x[%i] : memref<30xi32>
    %last = affine.for %k = 0 to 4 iter_args(%v = %new) -> i32 {
      %0 = affine.load %taps[%k] : memref<?xi32>
      affine.store %v, %taps[%k] : memref<?xi32>
      affine.yield %0 : i32
    }
    affine.store %last, %x[%i] : memref<30xi32>
  }
  return
}

// ALONE-LABEL: @indexed_by_data
// ALONE-NOT: {{iter_args|affine.load}}
// ALONE: affine.for
// ALONE-NOT: iter_args
// ALONE-COUNT-3: affine.store
func.func @indexed_by_data(%x: memref<30xi2>, %counts: memref<4xi2>) {
  affine.for %n = 0 to 30 {
    affine.for %k = 0 to 3 {
      %0 = affine.load %counts[%k + 1] : memref<4xi2>
      affine.store %0, %counts[%k] : memref<4xi2>
    }
    %new = affine.load %x[%n] : memref<30xi2>
    %at = arith.index_castui %new : i2 to index
    memref.store %new, %counts[%at] : memref<4xi2>
  }
  return
}
