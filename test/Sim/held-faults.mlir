// Schedules that overlook a memref held in memory.
// RUN: %exits 1 takt-sim %s --check --function=early | FileCheck %s --check-prefix=EARLY
// RUN: %exits 1 takt-sim %s --check --function=first --arg=0=1 | FileCheck %s --check-prefix=OTHER

takt.target "t" {
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

func.func @early(%box: memref<memref<i32>>, %x: i32) -> i32 attributes {takt.length = 3} {
  %own = memref.alloc() : memref<i32>
  memref.store %own, %box[] {takt.start = 0, takt.instance = 0} : memref<memref<i32>>
  %same = memref.load %box[] {takt.start = 1, takt.instance = 0} : memref<memref<i32>>
  // EARLY: [[#@LINE+1]]:3: error: cycle 2: collision:
  memref.store %x, %same[] {takt.start = 2, takt.instance = 0} : memref<i32>
  %y = memref.load %own[] {takt.start = 0, takt.instance = 0} : memref<i32>
  return %y : i32
}

// In program order @second stores last, and in time @first does.
// OTHER: error: the global 'slot' differs from the run in program order at element 0: it holds another memref
memref.global "private" @slot : memref<memref<i32>>

func.func @first(%m: memref<i32>) attributes {takt.period = 4, takt.length = 4} {
  %slot = memref.get_global @slot : memref<memref<i32>>
  memref.store %m, %slot[] {takt.start = 3, takt.instance = 0} : memref<memref<i32>>
  return
}

func.func @second(%m: memref<i32>) attributes {takt.period = 4, takt.length = 1} {
  %slot = memref.get_global @slot : memref<memref<i32>>
  memref.store %m, %slot[] {takt.start = 0, takt.instance = 0} : memref<memref<i32>>
  return
}
