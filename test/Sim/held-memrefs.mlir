// RUN: takt-opt %s --takt-hls -o %t
// RUN: takt-sim %t --check --function=through_global | FileCheck %s --check-prefix=GLOBAL
// RUN: takt-sim %t --check --function=swap --arg=0=1,2,3,4 --print-memory | FileCheck %s --check-prefix=SWAP
// RUN: takt-sim %t --check --function=build | FileCheck %s --check-prefix=BUILD
// RUN: takt-sim %t --check --function=deep --arg=0=7 --shape=0=3 | FileCheck %s --check-prefix=DEEP
// RUN: takt-sim %t --check --function=lend --arg=0=-1 | FileCheck %s --check-prefix=LEND
// RUN: %exits 1 takt-sim %t --function=unset | FileCheck %s --check-prefix=UNSET
// RUN: %exits 1 takt-sim %t --function=deep --shape=0=100000000 | FileCheck %s --check-prefix=LARGE

!pair = memref<2xi32>
memref.global "private" @slot : memref<!pair> = uninitialized

func.func private @keep(%m: !pair) {
  %slot = memref.get_global @slot : memref<!pair>
  affine.store %m, %slot[] : memref<!pair>
  return
}

func.func private @fetch() -> !pair {
  %slot = memref.get_global @slot : memref<!pair>
  %m = affine.load %slot[] : memref<!pair>
  return %m : !pair
}

// GLOBAL: result 0 = [0, 5]
// GLOBAL-NEXT: check passed
func.func @through_global() -> !pair {
  %five = arith.constant 5 : i32
  %own = memref.alloc() : !pair
  func.call @keep(%own) : (!pair) -> ()
  %same = func.call @fetch() : () -> !pair
  affine.store %five, %same[1] : !pair
  return %own : !pair
}

// SWAP: argument 0 = {{\[}}[3, 4], [1, 2]]
// SWAP-NEXT: check passed
func.func @swap(%table: memref<2x!pair>) {
  %a = affine.load %table[0] : memref<2x!pair>
  %b = affine.load %table[1] : memref<2x!pair>
  affine.store %b, %table[0] : memref<2x!pair>
  affine.store %a, %table[1] : memref<2x!pair>
  return
}

// Each iteration allocates anew.
// BUILD: result 0 = {{\[}}[0], [1], [2], unset]
// BUILD-NEXT: check passed
func.func @build() -> memref<4xmemref<*xindex>> {
  %table = memref.alloc() : memref<4xmemref<*xindex>>
  affine.for %i = 0 to 3 {
    %cell = memref.alloc() : memref<1xindex>
    affine.store %i, %cell[0] : memref<1xindex>
    %any = memref.cast %cell : memref<1xindex> to memref<*xindex>
    affine.store %any, %table[%i] : memref<4xmemref<*xindex>>
  }
  return %table : memref<4xmemref<*xindex>>
}

// DEEP: result 0 = 7
// DEEP-NEXT: check passed
// LARGE: error: argument 0: the memref is too large to simulate
func.func @deep(%outer: memref<?xmemref<memref<?xi32>>>) -> i32 {
  %middle = affine.load %outer[2] : memref<?xmemref<memref<?xi32>>>
  %inner = affine.load %middle[] : memref<memref<?xi32>>
  %x = affine.load %inner[3] : memref<?xi32>
  return %x : i32
}

// A declared function may write all that it can reach.
// LEND: result 0 = {{[0-9]+}}
// LEND-NEXT: check passed
// LEND-NEXT: the values from 'unknown' are made up
func.func private @unknown(memref<!pair>)
func.func @lend(%box: memref<!pair>) -> i32 {
  %m = affine.load %box[] : memref<!pair>
  func.call @unknown(%box) : (memref<!pair>) -> ()
  %x = affine.load %m[0] : !pair
  return %x : i32
}

func.func @unset() -> !pair {
  %box = memref.alloc() : memref<!pair>
  // UNSET: error: in the program's own order: this loads a memref from a place where none was stored
  %m = affine.load %box[] : memref<!pair>
  return %m : !pair
}
