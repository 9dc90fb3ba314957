//===- Generate.cpp - Writes an arrangement as affine loops ---------------===//

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"
#include "Optimize/Polyhedral/Arrangement.h"
#include "Optimize/Polyhedral/AstExpressions.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IRMapping.h"

#include <isl/ast_build.h>
#include <isl/id.h>
#include <isl/union_map.h>

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

/// Marks a shared loop until `freezeSharedLoops`. The real attributes would
/// keep the clean-up out of it.
static constexpr StringLiteral sharedMark = "optimize.shared";
/// Generating loops asks isl many questions at once.
static constexpr uint64_t stepsPerTree = 10 * stepsPerRewrite;

using IslNode = IslHandle<isl_ast_node, isl_ast_node_copy, isl_ast_node_free>;

namespace {
class Generator {
public:
  Generator(Nest &nest, const Arrangement &arrangement, Operation *place,
            unsigned sharedDepth)
      : nest(nest), arrangement(arrangement), builder(place),
        expressions(nest.polyhedra, place->getContext()),
        sharedDepth(sharedDepth) {}

  void allocate(ArrayRef<unsigned> statements, const Draft &draft);
  bool write(const IslNode &node);

private:
  bool writeLoop(const IslNode &node);
  bool writeBranch(const IslNode &node);
  bool writeStatement(const IslNode &node);
  void redirect(Operation *access, unsigned index, ArrayRef<AffineExpr> point);

  Nest &nest;
  const Arrangement &arrangement;
  OpBuilder builder;
  AstExpressions expressions;
  unsigned sharedDepth;
  /// For each cell, its place in the nest's list and its new memory.
  DenseMap<Value, std::pair<unsigned, Value>> buffers;
  /// The loops being written, each with its depth in the arrangement.
  SmallVector<std::pair<AffineForOp, unsigned>> open;
};
} // namespace

/// Subscripts and conditions cost nothing only because counters, adders and
/// wires can keep up with them.
static bool needsDivider(AffineExpr expr) {
  auto binary = dyn_cast<AffineBinaryOpExpr>(expr);
  if (!binary)
    return false;
  auto divisor = dyn_cast<AffineConstantExpr>(binary.getRHS());
  bool divides = expr.getKind() != AffineExprKind::Add &&
                 expr.getKind() != AffineExprKind::Mul;
  return (divides && !(divisor && llvm::isPowerOf2_64(divisor.getValue()))) ||
         needsDivider(binary.getLHS()) || needsDivider(binary.getRHS());
}

static int64_t placeAt(const Placement &placement, size_t level) {
  return level < placement.places.size() ? placement.places[level] : 0;
}

/// Time has two coordinates for each level: `2 * level` is a statement's place
/// among its neighbours, and the next is its row. Each one costs isl time, so
/// these are only those that can tell two instances apart.
static SmallVector<unsigned> coordinatesOf(const Arrangement &arrangement,
                                           ArrayRef<unsigned> statements) {
  size_t depth = 0;
  for (unsigned index : statements)
    raiseTo(depth, arrangement.placements[index].rows.size());
  SmallVector<unsigned> coordinates;
  for (unsigned level = 0; level <= depth; ++level) {
    if (!llvm::all_equal(llvm::map_to_vector(statements, [&](unsigned index) {
          return placeAt(arrangement.placements[index], level);
        })))
      coordinates.push_back(2 * level);
    if (level < depth)
      coordinates.push_back(2 * level + 1);
  }
  return coordinates;
}

/// From the instances of a statement to their times. After its own coordinates,
/// an instance gets one for each tile that it lies in.
static IslMap timesOf(const Statement &statement, const Placement &placement,
                      unsigned index, ArrayRef<unsigned> coordinates) {
  IslSet domain = statement.domain;
  for (const Row &row : placement.rows)
    if (row.tile) {
      IslMap tiles = isl_map_from_pw_aff(
          row.on(isl_set_get_space(domain.get()), 0).take());
      domain = isl_set_flatten(
          isl_map_wrap(isl_map_intersect_domain(tiles.take(), domain.take())));
    }
  IslSpace space = isl_set_get_space(domain.get());
  IslMap times = isl_map_from_domain(domain.take());
  auto append = [&](IslFunction time) {
    times = isl_map_flat_range_product(times.take(),
                                       isl_map_from_pw_aff(time.take()));
  };
  unsigned nextTile = statement.loops.size();
  for (unsigned coordinate : coordinates) {
    unsigned level = coordinate / 2;
    if (coordinate % 2 == 0)
      append(constantOn(space, placeAt(placement, level)));
    else if (level >= placement.rows.size())
      append(constantOn(space, 0));
    else if (placement.rows[level].tile)
      append(coordinateOn(space, nextTile++));
    else
      append(placement.rows[level].on(space, 0));
  }
  return isl_map_set_tuple_name(times.take(), isl_dim_in,
                                ("s" + std::to_string(index)).c_str());
}

void Generator::allocate(ArrayRef<unsigned> statements, const Draft &draft) {
  auto end = OpBuilder::atBlockTerminator(&draft.body());
  for (auto [index, buffer] : llvm::enumerate(nest.buffers)) {
    // The draft itself may set and read a cell that has no dimensions.
    if ((buffer.dimensions.empty() &&
         buffer.cell.getParentBlock() == &draft.body()) ||
        none_of(buffer.statements,
                [&](unsigned one) { return is_contained(statements, one); }))
      continue;
    SmallVector<int64_t> shape = arrangement.layouts[index].extents;
    llvm::erase(shape, 1);
    Type element = cast<MemRefType>(buffer.cell.getType()).getElementType();
    auto begin = OpBuilder::atBlockBegin(&draft.body());
    Value memory = memref::AllocOp::create(begin, buffer.cell.getLoc(),
                                           MemRefType::get(shape, element));
    Operation *release =
        memref::DeallocOp::create(end, buffer.cell.getLoc(), memory);
    if (builder.getInsertionPoint() == end.getInsertionPoint())
      builder.setInsertionPoint(release);
    buffers[buffer.cell] = {index, memory};
  }
}

/// Points a copied access to a cell at the element of its buffer.
void Generator::redirect(Operation *access, unsigned index,
                         ArrayRef<AffineExpr> point) {
  auto found = buffers.find(accessedMemRef(access));
  if (found == buffers.end())
    return;
  auto [number, memory] = found->second;
  const Statement &statement = nest.statements[index];
  ArrayRef<Row> rows = arrangement.placements[index].rows;
  const Layout &layout = arrangement.layouts[number];
  SmallVector<AffineExpr> subscripts;
  for (auto [dimension, extent, depth] :
       zip_equal(nest.buffers[number].dimensions, layout.extents,
                 layout.tileDepths)) {
    AffineExpr counter =
        point[find(statement.loops, dimension.loop) - statement.loops.begin()];
    if (depth) {
      size_t tile = count_if(rows.take_front(*depth),
                             [](const Row &row) { return row.tile; });
      subscripts.push_back(counter + rows[*depth].shift -
                           point[statement.loops.size() + tile] * extent);
    } else if (extent > 1) {
      subscripts.push_back(counter - dimension.low);
    }
  }
  SmallVector<Value> operands;
  access->setAttr("map",
                  AffineMapAttr::get(expressions.mapOf(subscripts, operands)));
  operands.insert(operands.begin(), memory);
  access->setOperands(isStore(access), 1, operands);
}

/// What the user asked of an innermost loop follows its operations.
static void inheritDirectives(Operation *old, Operation *loop) {
  for (StringRef name : {attr::maxII, attr::minII, attr::unroll})
    if (std::optional<int64_t> own = getNumber(old, name)) {
      int64_t other = getNumber(loop, name).value_or(*own);
      setNumber(loop, name,
                name == attr::minII ? std::max(*own, other)
                                    : std::min(*own, other));
    }
}

bool Generator::writeStatement(const IslNode &node) {
  IslExpression call = isl_ast_node_user_get_expr(node.get());
  SmallVector<IslExpression> arguments = argumentsOf(call);
  unsigned index = 0;
  StringRef(nameOf(arguments.front())).drop_front().getAsInteger(10, index);
  const Statement &statement = nest.statements[index];
  SmallVector<AffineExpr> point;
  for (const IslExpression &argument : drop_begin(arguments))
    point.push_back(expressions.convert(argument));
  if (is_contained(point, AffineExpr()) || any_of(point, needsDivider))
    return false;

  IRMapping mapping;
  for (auto [loop, counter] : zip(statement.loops, point)) {
    SmallVector<Value> operands;
    AffineMap map = expressions.mapOf(counter, operands);
    mapping.map(counterOf(loop),
                AffineApplyOp::create(builder, loop->getLoc(), map, operands));
  }
  for (Operation *op : statement.ops)
    for (Operation *access : accessesIn(builder.clone(*op, mapping)))
      redirect(access, index, point);

  for (auto [loop, depth] : open)
    if (isa<UnknownLoc>(loop.getLoc()) &&
        depth < arrangement.placements[index].rows.size())
      loop->setLoc(
          statement.loops[arrangement.placements[index].rows[depth].pivot]
              ->getLoc());
  if (!statement.isHoisted && !open.empty())
    inheritDirectives(statement.loops.back(), open.back().first);
  return true;
}

bool Generator::writeLoop(const IslNode &node) {
  std::string name = nameOf(isl_ast_node_for_get_iterator(node.get()));
  IslExpression first = isl_ast_node_for_get_init(node.get());
  IslNode body = isl_ast_node_for_get_body(node.get());
  if (isl_ast_node_for_is_degenerate(node.get()) == isl_bool_true) {
    AffineExpr only = expressions.convert(first);
    expressions.define(name, only);
    return only && write(body);
  }
  std::optional<int64_t> step = toInteger(isl_ast_expr_get_val(
      IslExpression(isl_ast_node_for_get_inc(node.get())).get()));
  SmallVector<AffineExpr> lows, highs;
  if (!step || !expressions.appendLowerBounds(first, lows) ||
      !expressions.appendUpperBounds(isl_ast_node_for_get_cond(node.get()),
                                     highs))
    return false;
  SmallVector<Value> low, high;
  AffineMap lowMap = expressions.mapOf(lows, low);
  AffineMap highMap = expressions.mapOf(highs, high);
  auto loop = AffineForOp::create(builder, builder.getUnknownLoc(), low, lowMap,
                                  high, highMap, *step);
  // The counters are named after the coordinates of time.
  unsigned coordinate = 0;
  StringRef(name).drop_front().getAsInteger(10, coordinate);
  if (coordinate / 2 < sharedDepth)
    loop->setDiscardableAttr(sharedMark, builder.getUnitAttr());
  OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(loop.getBody());
  expressions.define(name, expressions.convert(loop.getInductionVar()));
  open.emplace_back(loop, coordinate / 2);
  bool written = write(body);
  open.pop_back();
  return written;
}

bool Generator::writeBranch(const IslNode &node) {
  SmallVector<Value> operands;
  IntegerSet condition =
      expressions.conditionOf(isl_ast_node_if_get_cond(node.get()), operands);
  if (!condition || any_of(condition.getConstraints(), needsDivider))
    return false;
  bool hasElse = isl_ast_node_if_has_else_node(node.get()) == isl_bool_true;
  auto branch = AffineIfOp::create(builder, nest.roots.front()->getLoc(),
                                   condition, operands, hasElse);
  OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(branch.getThenBlock());
  if (!write(isl_ast_node_if_get_then_node(node.get())))
    return false;
  if (!hasElse)
    return true;
  builder.setInsertionPointToStart(branch.getElseBlock());
  return write(isl_ast_node_if_get_else_node(node.get()));
}

bool Generator::write(const IslNode &node) {
  switch (isl_ast_node_get_type(node.get())) {
  case isl_ast_node_for:
    return writeLoop(node);
  case isl_ast_node_if:
    return writeBranch(node);
  case isl_ast_node_user:
    return writeStatement(node);
  case isl_ast_node_block: {
    isl_ast_node_list *list = isl_ast_node_block_get_children(node.get());
    bool written = all_of(llvm::seq(isl_ast_node_list_size(list)), [&](int at) {
      return write(isl_ast_node_list_get_at(list, at));
    });
    isl_ast_node_list_free(list);
    return written;
  }
  default:
    return false;
  }
}

bool takt::generateLoops(Nest &nest, const Arrangement &arrangement,
                         ArrayRef<unsigned> statements, const Draft &draft,
                         Operation *place, unsigned sharedDepth) {
  isl_ctx *context = nest.context.get();
  nest.context.allow(stepsPerTree);
  isl_options_set_ast_build_allow_or(context, 0);
  SmallVector<unsigned> coordinates = coordinatesOf(arrangement, statements);
  isl_union_map *times = isl_union_map_empty_ctx(context);
  for (unsigned index : statements)
    times = isl_union_map_add_map(times, timesOf(nest.statements[index],
                                                 arrangement.placements[index],
                                                 index, coordinates)
                                             .take());
  isl_id_list *counters = isl_id_list_alloc(context, coordinates.size());
  for (unsigned coordinate : coordinates)
    counters = isl_id_list_add(
        counters,
        isl_id_alloc(context, ("c" + std::to_string(coordinate)).c_str(),
                     nullptr));
  // To write a remainder, isl matches the parameters of the two by position. If
  // their lists differ, it may write `p % 4` for `(p + q) % 4`.
  IslSet known = isl_set_align_params(nest.parameters.copy(),
                                      isl_union_map_get_space(times));
  times = isl_union_map_align_params(times, isl_set_get_space(known.get()));
  isl_ast_build *build = isl_ast_build_set_iterators(
      isl_ast_build_from_context(known.take()), counters);
  IslNode tree = isl_ast_build_node_from_schedule_map(build, times);
  isl_ast_build_free(build);
  if (!tree || nest.context.ranOut())
    return false;
  // Zero lifts the limit: reading the tree must not fail half-way.
  nest.context.allow(0);
  Generator generator(nest, arrangement, place, sharedDepth);
  generator.allocate(statements, draft);
  return generator.write(tree);
}

bool takt::replaceLoops(Nest &nest, const Arrangement &arrangement,
                        const Draft &draft) {
  auto all = llvm::to_vector(llvm::seq<unsigned>(nest.statements.size()));
  if (!generateLoops(nest, arrangement, all, draft, nest.roots.front()))
    return false;
  for (Operation *root : nest.roots)
    root->erase();
  return true;
}

void takt::freezeSharedLoops(const Draft &draft) {
  draft.holder()->walk([](Operation *loop) {
    if (loop->removeDiscardableAttr(sharedMark))
      for (StringRef name : {attr::pipeline, attr::flatten})
        loop->setDiscardableAttr(name,
                                 BoolAttr::get(loop->getContext(), false));
  });
}
