// RUN: rm -rf %t && takt-opt %s --takt-hls=target=xc7z020 -o %t.mlir
// RUN: takt-rtl %t.mlir -o %t --cosim --runs=2
// RUN: sed 's|//.*||' %t/kernel.sv | not grep ' [*/%] '

// No subscript, bound or part here needs a multiplier or a divider.
func.func @kernel(%a: memref<13x30xi32>, %b: memref<90xi32> {takt.partition = ["cyclic 3"]}, %c: memref<?x?xi32>,
                  %v: i32) {
  // A skewed nest, whose bounds have quotients, a minimum and a maximum.
  affine.for %t = 0 to 40 {
    affine.for %i = max affine_map<(t) -> (0, (t - 27) ceildiv 3)>(%t) to min affine_map<(t) -> (13, t floordiv 3 + 1)>(%t) {
      affine.store %v, %a[%i, %t - 3 * %i] : memref<13x30xi32>
    }
  } {takt.flatten = true}
  // Remainders of a sum that falls, read late in the pipeline.
  affine.for %i = 1 to 9 {
    affine.for %j = affine_map<(i) -> (i)>(%i) to 12 step 2 {
      %x = affine.load %a[(5 * %i - 4 * %j) mod 13, (7 * %j + %i) floordiv 5] : memref<13x30xi32>
      %y = arith.muli %x, %x : i32
      affine.store %y, %b[7 * %j - %i + 2] : memref<90xi32>
    }
  }
  // A stride that only the run knows.
  affine.for %i = 0 to 3 {
    affine.for %j = 0 to 4 {
      affine.store %v, %c[%i, %j] : memref<?x?xi32>
    }
  }
  return
}
