takt.target "small" attributes {clock_period = 10.0} {
  takt.unit "fmul" {ops = ["arith.mulf"], latency = 5, count = 1}
  takt.unit "function" {ops = ["math.*"], latency = 5, count = 1}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

// The tests name the lines of the load and the product.
func.func @scale(%values: memref<?xf32>, %factor: f32) {
  affine.for %i = 0 to 100 {
    // The array has no known size, so the harness must choose one.

    %value = affine.load %values[%i] : memref<?xf32>
    %product = arith.mulf %value, %factor : f32
    affine.store %product, %values[%i] : memref<?xf32>
  }
  return
}
