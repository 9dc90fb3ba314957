// Three messages cross a time-triggered network with no jitter. Each link is a
// bank with one narrow port: a frame takes 16 cycles to go in, and 16 to come
// out. All three cross the backbone, which they fill to the last cycle.
//
// RUN: takt-opt %s --takt-hls -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check
// Nothing but the solver for periodic chains can place them.
// RUN: %exits 1 takt-opt %s --takt-hls="solver=periodic methods=none"
// CHECK-COUNT-3: takt.degeneracy = 0 {{.*}} takt.status = "optimal"

takt.target "switch" {
  takt.memory "link" {ports = 1, width = 2, read = 1, write = 1}
}

func.func @brake(%frame: i32, %front: memref<i32> {takt.bank = "front"}, %backbone: memref<i32> {takt.bank = "backbone"})
    -> i32 attributes {takt.period = 64} {
  memref.store %frame, %front[] : memref<i32>
  %0 = memref.load %front[] : memref<i32>
  memref.store %0, %backbone[] : memref<i32>
  %1 = memref.load %backbone[] : memref<i32>
  return %1 : i32
}

func.func @steering(%frame: i32, %front: memref<i32> {takt.bank = "front"}, %backbone: memref<i32> {takt.bank = "backbone"}, %rear: memref<i32> {takt.bank = "rear"})
    -> i32 attributes {takt.period = 128} {
  memref.store %frame, %front[] : memref<i32>
  %0 = memref.load %front[] : memref<i32>
  memref.store %0, %backbone[] : memref<i32>
  %1 = memref.load %backbone[] : memref<i32>
  memref.store %1, %rear[] : memref<i32>
  %2 = memref.load %rear[] : memref<i32>
  return %2 : i32
}

func.func @camera(%frame: i32, %rear: memref<i32> {takt.bank = "rear"}, %backbone: memref<i32> {takt.bank = "backbone"})
    -> i32 attributes {takt.period = 128} {
  memref.store %frame, %rear[] : memref<i32>
  %0 = memref.load %rear[] : memref<i32>
  memref.store %0, %backbone[] : memref<i32>
  %1 = memref.load %backbone[] : memref<i32>
  return %1 : i32
}
