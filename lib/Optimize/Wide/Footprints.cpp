//===- Footprints.cpp - Which elements the lanes of a band touch ----------===//

#include "Optimize/Wide/Footprints.h"

#include "Dependence/AccessFacts.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/Analysis/AffineStructures.h"

using namespace mlir;
using namespace takt;

/// Fails unless the subscripts are linear, with small numbers.
static bool splitSubscripts(Operation *access, const Band &band,
                            SmallVectorImpl<Slope> &slopes, Slices &constants) {
  AffineMap map = accessMap(access);
  if (!map)
    return false;
  for (AffineExpr expr : map.getResults()) {
    SmallVector<int64_t> flat;
    if (!expr.isPureAffine() ||
        failed(getFlattenedAffineExpr(expr, map.getNumDims(),
                                      map.getNumSymbols(), &flat)) ||
        flat.size() != map.getNumInputs() + 1 || !all_of(flat, llvm::isInt<24>))
      return false;
    Slope &slope = slopes.emplace_back();
    slope.factors.resize(band.axes.size());
    for (auto [input, factor] : zip(accessIndices(access), flat)) {
      if (std::optional<unsigned> axis = band.axisOf(input))
        slope.factors[*axis] += factor;
      else if (factor != 0 && band.root->isAncestor(makerOf(input)))
        return false;
      else if (factor != 0)
        slope.terms.emplace_back(input, factor);
    }
    constants.push_back(flat.back());
  }
  return true;
}

std::vector<AccessGroup> takt::groupAccesses(const Band &band) {
  std::vector<AccessGroup> groups;
  for (Operation *op :
       llvm::concat<Operation *const>(band.prologue, band.body, band.epilogue))
    for (Operation *access : accessesIn(op)) {
      AccessGroup own = {accessedMemRef(access), isStore(access),
                         SmallVector<Slope, 2>()};
      Slices constants;
      if (!splitSubscripts(access, band, *own.slopes, constants))
        own.slopes.reset();
      auto group = llvm::find_if(groups, [&](const AccessGroup &other) {
        return own.slopes && other.memref == own.memref &&
               other.isStore == own.isStore && other.slopes == own.slopes;
      });
      if (group == groups.end())
        group = groups.insert(group, std::move(own));
      group->needs |= band.needs.at(op);
      group->accesses.push_back(access);
      group->constants.push_back(constants);
    }
  return groups;
}

double Box::volume() const {
  double elements = 1;
  for (int64_t extent : extents)
    elements *= double(extent);
  return elements;
}

Box takt::boxOf(const AccessGroup &group, ArrayRef<int64_t> trips) {
  Box box;
  for (auto [number, slope] : enumerate(*group.slopes)) {
    int64_t low = INT64_MAX, high = INT64_MIN;
    for (const Slices &constants : group.constants) {
      low = std::min(low, constants[number]);
      high = std::max(high, constants[number]);
    }
    for (auto [factor, count] : zip_equal(slope.factors, trips))
      (factor < 0 ? low : high) += factor * (count - 1);
    box.lows.push_back(low);
    box.extents.push_back(high - low + 1);
  }
  return box;
}
