// Reads through each kind of view, and through a memref held in memory.
!backward = memref<2x3xi32, strided<[-6, -2], offset: 23>>
!turned = memref<6x4xi32, strided<[1, 6]>>
!row = memref<3xi32, strided<[2], offset: 13>>

func.func @views(%m: memref<4x6xi32>, %out: memref<8x6xi32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c8 = arith.constant 8 : index
  %backward = memref.reinterpret_cast %m to offset: [23], sizes: [2, 3], strides: [-6, -2] : memref<4x6xi32> to !backward
  %turned = memref.transpose %m (i, j) -> (j, i) : memref<4x6xi32> to !turned
  %row = memref.subview %m[2, 1] [1, 3] [1, 2] : memref<4x6xi32> to !row
  %flat = memref.collapse_shape %m [[0, 1]] : memref<4x6xi32> into memref<24xi32>
  %cube = memref.expand_shape %flat [[0, 1, 2]] output_shape [2, 3, 4] : memref<24xi32> into memref<2x3x4xi32>
  %slots = memref.alloca() : memref<2x!row>
  memref.store %row, %slots[%c1] : memref<2x!row>
  %held = memref.load %slots[%c1] : memref<2x!row>

  // An i24 takes four bytes.
  %bytes = memref.alloc() : memref<32xi8>
  %words = memref.view %bytes[%c8][] : memref<32xi8> to memref<3xi32>
  %short = memref.view %bytes[%c8][] : memref<32xi8> to memref<3xi24>

  affine.for %i = 0 to 3 {
    %a = affine.load %backward[1, %i] : !backward
    %b = affine.load %turned[%i + 2, %i] : !turned
    %c = affine.load %row[%i] : !row
    %d = affine.load %cube[1, %i, 3] : memref<2x3x4xi32>
    affine.store %a, %words[%i] : memref<3xi32>
    %e = affine.load %short[%i] : memref<3xi24>
    %wide = arith.extui %e : i24 to i32
    affine.store %b, %held[%i] : !row
    affine.store %a, %out[0, %i] : memref<8x6xi32>
    affine.store %b, %out[1, %i] : memref<8x6xi32>
    affine.store %c, %out[2, %i] : memref<8x6xi32>
    affine.store %d, %out[3, %i] : memref<8x6xi32>
    affine.store %wide, %out[4, %i] : memref<8x6xi32>
  }

  %base, %offset, %sizes:2, %strides:2 = memref.extract_strided_metadata %backward : !backward -> memref<i32>, index, index, index, index, index
  %unranked = memref.cast %cube : memref<2x3x4xi32> to memref<*xi32>
  %rank = memref.rank %unranked : memref<*xi32>
  %size = memref.dim %turned, %c0 : !turned
  %all = affine.apply affine_map<()[a, b, c, d] -> (a * 1000 + b * 100 + c * 10 + d)>()[%offset, %strides#0, %rank, %size]
  %number = arith.index_cast %all : index to i32
  affine.store %number, %out[5, 0] : memref<8x6xi32>
  return
}
