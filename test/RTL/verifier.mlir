// A stored schedule that does not fit its target gets the verifier's error, and no files.
//
// RUN: rm -rf %t && mkdir %t && cd %t && takt-opt %s --takt-hls -o scheduled.mlir
// RUN: takt-rtl scheduled.mlir -o rtl && cp -r rtl before
// DEFINE: %{refused} = %exits 1 takt-opt edited.mlir --takt-verify | grep error: > expected \
// DEFINE:   && %exits 1 takt-rtl edited.mlir -o none | grep error: | diff expected - && test ! -e none \
// DEFINE:   && %exits 1 takt-rtl edited.mlir -o rtl --cosim && diff -r before rtl
//
// A slower unit, a slower memory, fewer ports, a slower load, and another first unit.
// RUN: sed '/takt.unit "mul"/s/latency = 3/latency = 4/' scheduled.mlir > edited.mlir && %{refused}
// RUN: sed '/takt.memory/s/read = 1/read = 2/' scheduled.mlir > edited.mlir && %{refused}
// RUN: sed '/takt.memory/s/ports = 2/ports = 1/' scheduled.mlir > edited.mlir && %{refused}
// RUN: sed '/takt.region "/s/load = 9/load = 10/' scheduled.mlir > edited.mlir && %{refused}
// RUN: sed 's/takt.loaded = "mul"/takt.loaded = "xor"/' scheduled.mlir > edited.mlir && %{refused}

takt.target "board" {
  takt.region "fabric" {load = 9}
  takt.unit "mul" {ops = ["arith.muli"], latency = 3, region = "fabric"}
  takt.unit "xor" {ops = ["arith.xori"], latency = 2, region = "fabric"}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

func.func @mix(%pair: memref<2xi32>) -> i32 {
  %x = affine.load %pair[0] : memref<2xi32>
  %y = affine.load %pair[1] : memref<2xi32>
  %product = arith.muli %x, %y : i32
  %mixed = arith.xori %product, %x : i32
  return %mixed : i32
}
