// mlir-runner runs each function as it is written, and takt-sim must give the same bits.
//
// RUN: split-file %s %t
// DEFINE: %{part} =
// DEFINE: %{agrees} = %python %S/../Sim/check_with_runner.py %t/%{part} %llvm "optimize=true effort=20" \
// DEFINE:   --lower-affine --lower-vector-mask --lower-vector-multi-reduction --convert-vector-to-scf=full-unroll \
// DEFINE:   --convert-vector-to-llvm --convert-complex-to-standard
// REDEFINE: %{part} = index
// RUN: %{agrees}
// REDEFINE: %{part} = complex
// RUN: %{agrees}
// REDEFINE: %{part} = moves
// RUN: %{agrees}
// REDEFINE: %{part} = accesses
// RUN: %{agrees}
// REDEFINE: %{part} = sums
// RUN: %{agrees}
// REDEFINE: %{part} = parallel
// RUN: %{agrees}

//--- index
func.func @f(%in: memref<8xi32>, %out: memref<8x6xi32>) {
  %c3 = index.constant 3
  %c7 = index.constant 7
  %c30 = index.constant 30
  %bits = index.sizeof
  %true = index.bool.constant true
  affine.for %i = 0 to 8 {
    %word = affine.load %in[%i] : memref<8xi32>
    %u = index.castu %word : i32 to index
    %s = index.sub %u, %c30
    %0 = index.divs %s, %c7
    %1 = index.divu %s, %c7
    %2 = index.ceildivs %s, %c7
    %3 = index.ceildivu %u, %c7
    %4 = index.floordivs %s, %c7
    %5 = index.rems %s, %c7
    %6 = index.remu %s, %c7
    %7 = index.shl %0, %c3
    %8 = index.shrs %s, %c30
    %9 = index.shru %s, %c30
    %10 = index.maxs %2, %i
    %11 = index.maxu %4, %i
    %12 = index.mins %5, %i
    %13 = index.minu %s, %bits
    %a = index.xor %7, %1
    %b = index.mul %10, %3
    %c = index.or %11, %6
    %d = index.and %12, %9
    %e = index.add %13, %8
    %below = index.cmp slt(%s, %i)
    %above = index.cmp uge(%s, %c7)
    %either = arith.xori %below, %above : i1
    %both = arith.andi %either, %true : i1
    %digits:2 = affine.delinearize_index %u into (9, 7) : index, index
    %swapped = affine.linearize_index [%digits#1, %digits#0] by (7, 9) : index
    %g = arith.select %both, %swapped, %c3 : index
    %all = vector.from_elements %a, %b, %c, %d, %e, %g : vector<6xindex>
    %words = arith.index_cast %all : vector<6xindex> to vector<6xi32>
    affine.vector_store %words, %out[%i, 0] : memref<8x6xi32>, vector<6xi32>
  }
  return
}

//--- complex
memref.global "private" constant @turns : memref<2xcomplex<f32>> = dense<[(0.5, -0.25), (-2.0, 3.0)]>
func.func private @twice(%z: complex<f32>) -> complex<f32> {
  %0 = complex.add %z, %z : complex<f32>
  return %0 : complex<f32>
}
func.func @f(%re: memref<4xf32>, %im: memref<4xf32>) -> (f32, f32) {
  %turns = memref.get_global @turns : memref<2xcomplex<f32>>
  %buffer = memref.alloca() : memref<2x2xcomplex<f32>>
  %flat = memref.collapse_shape %buffer [[0, 1]] : memref<2x2xcomplex<f32>> into memref<4xcomplex<f32>>
  %one = complex.constant [1.0 : f32, 0.5 : f32] : complex<f32>
  %product = affine.for %i = 0 to 4 iter_args(%p = %one) -> complex<f32> {
    %x = affine.load %re[%i] : memref<4xf32>
    %y = affine.load %im[%i] : memref<4xf32>
    %z = complex.create %x, %y : complex<f32>
    %w = affine.load %turns[%i mod 2] : memref<2xcomplex<f32>>
    %q = complex.div %z, %w : complex<f32>
    %less = arith.cmpf olt, %x, %y : f32
    %r = scf.if %less -> complex<f32> {
      %c = complex.conj %q : complex<f32>
      scf.yield %c : complex<f32>
    } else {
      %n = complex.neg %q : complex<f32>
      %t = func.call @twice(%n) : (complex<f32>) -> complex<f32>
      scf.yield %t : complex<f32>
    }
    memref.store %r, %flat[%i] : memref<4xcomplex<f32>>
    %next = complex.mul %p, %z : complex<f32>
    affine.yield %next : complex<f32>
  }
  %column = memref.subview %buffer[0, 1] [2, 1] [1, 1] : memref<2x2xcomplex<f32>> to memref<2xcomplex<f32>, strided<[2], offset: 1>>
  affine.for %i = 0 to 2 {
    %z = affine.load %column[%i] : memref<2xcomplex<f32>, strided<[2], offset: 1>>
    %d = complex.sub %z, %product : complex<f32>
    %same = complex.eq %z, %one : complex<f32>
    %e = arith.select %same, %one, %d : complex<f32>
    %x = complex.re %e : complex<f32>
    %y = complex.im %e : complex<f32>
    affine.store %x, %re[%i] : memref<4xf32>
    affine.store %y, %im[%i] : memref<4xf32>
  }
  %size = complex.abs %product : complex<f32>
  %last = complex.im %product : complex<f32>
  return %size, %last : f32, f32
}

//--- moves
func.func @f(%in: memref<6xi32>, %out: memref<6x6xi32>, %n: i32) {
  %c3 = arith.constant 3 : index
  %wide = arith.index_cast %n : i32 to index
  %k = arith.remui %wide, %c3 : index
  %v = affine.vector_load %in[0] : memref<6xi32>, vector<6xi32>
  %m = vector.shape_cast %v : vector<6xi32> to vector<2x3xi32>
  %cube = vector.broadcast %m : vector<2x3xi32> to vector<2x2x3xi32>
  %ramp = arith.constant dense<[[[1, 2, 3], [4, 5, 6]], [[7, 8, 9], [10, 11, 12]]]> : vector<2x2x3xi32>
  %scaled = arith.muli %cube, %ramp : vector<2x2x3xi32>
  %turned = vector.transpose %scaled, [2, 0, 1] : vector<2x2x3xi32> to vector<3x2x2xi32>
  %slice = vector.extract_strided_slice %turned {offsets = [0, 1], sizes = [3, 1], strides = [1, 1]} : vector<3x2x2xi32> to vector<3x1x2xi32>
  %0 = vector.shape_cast %slice : vector<3x1x2xi32> to vector<6xi32>
  affine.vector_store %0, %out[0, 0] : memref<6x6xi32>, vector<6xi32>
  %1 = vector.shuffle %v, %0 [7, 0, 11, 3, 3, 6] : vector<6xi32>, vector<6xi32>
  affine.vector_store %1, %out[1, 0] : memref<6x6xi32>, vector<6xi32>
  %x = vector.extract %m[1, %k] : i32 from vector<2x3xi32>
  %2 = vector.insert %x, %1[%k] : i32 into vector<6xi32>
  affine.vector_store %2, %out[2, 0] : memref<6x6xi32>, vector<6xi32>
  %pair = vector.extract %turned[2, 1] : vector<2xi32> from vector<3x2x2xi32>
  %patched = vector.insert_strided_slice %pair, %m {offsets = [1, 1], strides = [1]} : vector<2xi32> into vector<2x3xi32>
  %3 = vector.shape_cast %patched : vector<2x3xi32> to vector<6xi32>
  affine.vector_store %3, %out[3, 0] : memref<6x6xi32>, vector<6xi32>
  %even, %odd = vector.deinterleave %3 : vector<6xi32> -> vector<3xi32>
  %4 = vector.interleave %odd, %even : vector<3xi32> -> vector<6xi32>
  affine.vector_store %4, %out[4, 0] : memref<6x6xi32>, vector<6xi32>
  %halves = vector.bitcast %0 : vector<6xi32> to vector<12xi16>
  %mixed = vector.shuffle %halves, %halves [1, 0, 2, 4, 6, 8, 3, 10, 0, 0, 5, 2] : vector<12xi16>, vector<12xi16>
  %words = vector.bitcast %mixed : vector<12xi16> to vector<6xi32>
  %steps = vector.step : vector<6xindex>
  %narrow = arith.index_cast %steps : vector<6xindex> to vector<6xi32>
  %5 = arith.addi %words, %narrow : vector<6xi32>
  affine.vector_store %5, %out[5, 0] : memref<6x6xi32>, vector<6xi32>
  return
}

//--- accesses
func.func @f(%a: memref<10xf32>, %b: memref<10xf32>, %m: memref<3x4xf32>, %t: memref<4x4xf32>, %g: memref<12xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c2 = arith.constant 2 : index
  %c4 = arith.constant 4 : index
  %c10 = arith.constant 10 : index
  %pad = arith.constant -1.5 : f32
  %pads = vector.broadcast %pad : f32 to vector<4xf32>
  // The last turn runs over the end.
  %sum = scf.for %i = %c0 to %c10 step %c4 iter_args(%s = %pads) -> vector<4xf32> {
    %x = vector.transfer_read %a[%i], %pad : memref<10xf32>, vector<4xf32>
    %left = arith.subi %c10, %i : index
    %mask = vector.create_mask %left : vector<4xi1>
    %y = vector.maskedload %b[%i], %mask, %s : memref<10xf32>, vector<4xi1>, vector<4xf32> into vector<4xf32>
    %z = arith.addf %x, %y : vector<4xf32>
    vector.transfer_write %z, %a[%i] : vector<4xf32>, memref<10xf32>
    vector.maskedstore %b[%i], %mask, %x : memref<10xf32>, vector<4xi1>, vector<4xf32>
    scf.yield %z : vector<4xf32>
  }
  vector.store %sum, %g[%c0] : memref<12xf32>, vector<4xf32>
  %some = vector.constant_mask [2, 2] : vector<2x3xi1>
  %turned = vector.transfer_read %m[%c1, %c1], %pad, %some {permutation_map = affine_map<(i, j) -> (j, i)>} : memref<3x4xf32>, vector<3x2xf32>
  vector.transfer_write %turned, %t[%c2, %c0] : vector<3x2xf32>, memref<4x4xf32>
  %rows = vector.transfer_read %m[%c2, %c0], %pad {in_bounds = [true, true], permutation_map = affine_map<(i, j) -> (0, j)>} : memref<3x4xf32>, vector<2x4xf32>
  %corner = vector.create_mask %c2, %c1 : vector<2x4xi1>
  vector.mask %corner { vector.transfer_write %rows, %t[%c0, %c0] {in_bounds = [true, true]} : vector<2x4xf32>, memref<4x4xf32> } : vector<2x4xi1>
  %offsets = arith.constant dense<[5, 0, 7, 2]> : vector<4xi32>
  %three = vector.constant_mask [3] : vector<4xi1>
  %plain = vector.load %b[%c1] : memref<10xf32>, vector<4xf32>
  %picked = vector.gather %a[%c1][%offsets], %three, %plain : memref<10xf32>, vector<4xi32>, vector<4xi1>, vector<4xf32> into vector<4xf32>
  %all = vector.constant_mask [4] : vector<4xi1>
  vector.scatter %g[%c4][%offsets], %all, %picked : memref<12xf32>, vector<4xi32>, vector<4xi1>, vector<4xf32>
  return
}

//--- sums
func.func @f(%a: memref<2x3xi32>, %b: memref<3x2xi32>, %c: memref<2x2xi32>, %x: memref<8xf32>) -> (f32, f32, i32, i32) {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0 : i32
  %tenth = arith.constant 0.1 : f32
  %va = vector.transfer_read %a[%c0, %c0], %zero : memref<2x3xi32>, vector<2x3xi32>
  %vb = vector.transfer_read %b[%c0, %c0], %zero : memref<3x2xi32>, vector<3x2xi32>
  %vc = vector.transfer_read %c[%c0, %c0], %zero : memref<2x2xi32>, vector<2x2xi32>
  %product = vector.contract {
      indexing_maps = [affine_map<(i, j, k) -> (i, k)>, affine_map<(i, j, k) -> (k, j)>, affine_map<(i, j, k) -> (i, j)>],
      iterator_types = ["parallel", "parallel", "reduction"]} %va, %vb, %vc : vector<2x3xi32>, vector<3x2xi32> into vector<2x2xi32>
  %start = arith.constant dense<[1, 2]> : vector<2xi32>
  %rows = vector.multi_reduction <add>, %va, %start [1] : vector<2x3xi32> to vector<2xi32>
  %outer = vector.outerproduct %rows, %start, %product : vector<2xi32>, vector<2xi32>
  vector.transfer_write %outer, %c[%c0, %c0] : vector<2x2xi32>, memref<2x2xi32>
  %v = vector.load %x[%c0] : memref<8xf32>, vector<8xf32>
  %roots = math.sqrt %v : vector<8xf32>
  %sum = vector.reduction <add>, %roots, %tenth : vector<8xf32> into f32
  %fused = vector.fma %v, %v, %v : vector<8xf32>
  %most = vector.reduction <maximumf>, %fused : vector<8xf32> into f32
  %row = vector.extract %va[1] : vector<3xi32> from vector<2x3xi32>
  %two = vector.constant_mask [2] : vector<3xi1>
  %part = vector.mask %two { vector.reduction <mul>, %row : vector<3xi32> into i32 } : vector<3xi1> -> i32
  %all = vector.multi_reduction <xor>, %vb, %zero [0, 1] : vector<3x2xi32> to i32
  return %sum, %most, %part, %all : f32, f32, i32, i32
}

//--- parallel
func.func @f(%a: memref<4x6xf32>, %b: memref<4x6xi32>) -> (f32, i32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c2 = arith.constant 2 : index
  %c4 = arith.constant 4 : index
  %tenth = arith.constant 0.1 : f32
  %sum = scf.parallel (%i, %j) = (%c1, %c0) to (%c4, %c4) step (%c1, %c2) init (%tenth) -> f32 {
    %x = memref.load %a[%i, %j] : memref<4x6xf32>
    scf.reduce(%x : f32) {
    ^bb0(%left: f32, %right: f32):
      %0 = arith.addf %left, %right : f32
      scf.reduce.return %0 : f32
    }
  }
  %most = affine.parallel (%i, %j) = (0, 1) to (4, 6) step (1, 2) reduce ("addi") -> i32 {
    %x = affine.load %b[%i, %j] : memref<4x6xi32>
    %y = affine.load %b[%i, %j - 1] : memref<4x6xi32>
    affine.store %y, %b[%i, %j] : memref<4x6xi32>
    affine.yield %x : i32
  }
  return %sum, %most : f32, i32
}
