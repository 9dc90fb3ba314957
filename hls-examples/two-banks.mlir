// Narrow and wide accesses to two byte-wide banks: a local one, and one behind
// the bus. A narrow access holds one of them and a wide one holds both, from the
// cycle at which its request arrives. Taking the wide header as soon as it comes
// would leave both banks idle for a while; it is better left until cycle 8.
//
// Without a warm start the paper's methods do all the work, and are needed.
// RUN: takt-opt %s --takt-hls="solver=two-processor warm-start=false" | FileCheck %s
// RUN: %exits 1 takt-opt %s --takt-hls="solver=two-processor warm-start=false methods=none"
// CHECK: takt.length = 16 {{.*}} takt.status = "optimal"
// CHECK: takt.id = "header"{{.*}} takt.start = 8

takt.target "two-banks" {
  takt.memory "bank" {ports = 1, width = 8, read = 1, write = 1}
  takt.resource "bus"
}

func.func @gather(%samples: memref<2xi32> {takt.bank = "local"}, %headers: memref<i64> {takt.bank = "local"},
                  %stamp: memref<i64>) -> (i32, i32, i64, i64) {
  %0 = affine.load %samples[0] : memref<2xi32>
  %1 = affine.load %samples[1] {takt.release = 4} : memref<2xi32>
  %2 = affine.load %stamp[] {takt.uses = ["bus"]} : memref<i64>
  %3 = affine.load %headers[] {takt.id = "header", takt.release = 2, takt.uses = ["bus"]} : memref<i64>
  return %0, %1, %2, %3 : i32, i32, i64, i64
}
