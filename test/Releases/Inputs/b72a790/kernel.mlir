func.func @norm(%a: memref<8xf32>, %n: f32) -> f32 {
  %sum = affine.for %i = 0 to 8 iter_args(%partial = %n) -> f32 {
    %x = affine.load %a[%i] : memref<8xf32>
    %square = arith.mulf %x, %x : f32
    %next = arith.addf %partial, %square : f32
    affine.yield %next : f32
  }
  %mean = arith.divf %sum, %n : f32
  return %mean : f32
}
