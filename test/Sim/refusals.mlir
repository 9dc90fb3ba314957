// What the simulator cannot compute, it refuses by name.
// RUN: takt-opt %s --takt-hls | %exits 1 takt-sim --check | FileCheck %s --implicit-check-not=cycles

!banks = memref<8xf32, affine_map<(i) -> (i mod 4, i floordiv 4)>>

takt.target "t" {
  takt.unit "any" {ops = ["arith.*", "math.*", "index.*"], latency = 1}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

// It does not look for inputs that skip the loop.
// CHECK: error: cannot simulate 'math.exp' of type 'f128'
func.func @quad(%x: f128, %n: index) -> f128 {
  %last = affine.for %i = 0 to %n iter_args(%y = %x) -> f128 {
    %z = math.exp %y : f128
    affine.yield %z : f128
  }
  return %last : f128
}

// CHECK: error: cannot simulate 'math.sincos' of type 'f80'
func.func @extended(%x: f80) -> f80 {
  %sine, %cosine = math.sincos %x : f80
  return %sine : f80
}

// CHECK: error: cannot simulate 'arith.scaling_extf' of type 'f32'
func.func @widen(%x: f16, %scale: f8E8M0FNU) -> f32 {
  %y = arith.scaling_extf %x, %scale : f16, f8E8M0FNU to f32
  return %y : f32
}

// CHECK: error: cannot simulate 'arith.scaling_truncf' of type 'f16'
func.func @narrow(%x: f32, %scale: f8E8M0FNU) -> f16 {
  %y = arith.scaling_truncf %x, %scale : f32, f8E8M0FNU to f16
  return %y : f16
}

// CHECK: error: cannot simulate 'index.add' of type 'index'
func.func @other_dialect(%x: index) -> index {
  %y = index.add %x, %x
  return %y : index
}

// CHECK: error: cannot simulate this 'arith.index_cast': it changes the type of a memref's elements
func.func @cast(%m: memref<4xi32>) -> memref<4xindex> {
  %n = arith.index_cast %m : memref<4xi32> to memref<4xindex>
  return %n : memref<4xindex>
}

// CHECK: error: cannot simulate this 'memref.view': it reads bytes as memrefs
func.func @bytes(%m: memref<64xi8>, %at: index) {
  %n = memref.view %m[%at][] : memref<64xi8> to memref<1xmemref<f32>>
  return
}

// CHECK: error: cannot simulate this 'memref.reinterpret_cast': a layout with several results
func.func @flatten(%m: !banks) {
  %n = memref.reinterpret_cast %m to offset: [0], sizes: [8], strides: [1] : !banks to memref<8xf32>
  return
}

// CHECK: error: cannot simulate values of type 'memref<2xcomplex<f32>>'
func.func @complex() {
  %m = memref.alloc() : memref<2xcomplex<f32>>
  return
}

// CHECK: error: cannot simulate the global 'elided': the file has no data for its resource '__elided__'
memref.global constant @elided : memref<2xf32> = dense_resource<__elided__>
func.func @get_elided() {
  %m = memref.get_global @elided : memref<2xf32>
  return
}

// CHECK: error: cannot simulate the global 'short': its resource 'one' has 4 bytes instead of 8
memref.global constant @short : memref<2xf32> = dense_resource<one>
func.func @get_short() {
  %m = memref.get_global @short : memref<2xf32>
  return
}

// CHECK: error: cannot simulate the global 'ring': its layout puts different initial values in one place
memref.global constant @ring : memref<3xi8, affine_map<(i) -> (i mod 2)>> = dense<[1, 2, 3]>
func.func @get_ring() {
  %m = memref.get_global @ring : memref<3xi8, affine_map<(i) -> (i mod 2)>>
  return
}

{-# dialect_resources: { builtin: { one: "0x0400000000004040" } } #-}
